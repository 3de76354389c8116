// Exports, the handout, embedding and saved scenarios.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { field, opener, reaches } from "./harness.js";

const open = opener();
const EXAMPLE = "stairwave?alpha=2.8&p=0.3&cutoff=300&x=100,400";
const CARRIED = /stairwave\?alpha=2\.8&(amp;)?p=0\.3&(amp;)?cutoff=300&(amp;)?x=100,400/;

const button = (page, name) => page.getByRole("button", { name, exact: typeof name === "string" });

async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, name).first().click()]);
  return readFile(await file.path());
}

async function save(page, name) {
  await button(page, "Save").click();
  await page.getByLabel("Name for this scenario").fill(name);
  await page.keyboard.press("Enter");
  await page.locator(".entries").getByRole("link", { name }).waitFor();
}

test("each export is a file of its kind that carries the link", async (t) => {
  const page = await open(t, EXAMPLE);
  await button(page, "Export").click();

  const svg = String(await download(page, / as SVG$/));
  const root = (svg) => new DOMParser().parseFromString(svg, "image/svg+xml").querySelector("parsererror, path, polyline").tagName;
  assert.notEqual(await page.evaluate(root, svg), "parsererror");
  assert.match(svg, CARRIED);

  const png = await download(page, / as PNG$/);
  const width = async (bytes) => (await createImageBitmap(new Blob([Uint8Array.from(atob(bytes), (c) => c.charCodeAt())]))).width;
  assert.ok((await page.evaluate(width, png.toString("base64"))) >= 3000);
  assert.match(png.toString("latin1"), CARRIED);

  for (const name of [/ as CSV$/, / as JSON$/, "All numbers as CSV"]) {
    assert.match(String(await download(page, name)), CARRIED);
  }
  const numbers = JSON.parse(await download(page, "All numbers as JSON"));
  assert.match(numbers.link, CARRIED);
  assert.deepEqual(numbers.columns.x, [100, 400]);
  // Jelenković (1999), Example 1.
  assert.ok(Math.abs(numbers.scalars.rho - 0.34086) < 1e-5);
});

test("a handout has the chart, the values and the link, and no controls", async (t) => {
  const page = await open(t, EXAMPLE, { colorScheme: "dark" });
  await page.emulateMedia({ media: "print" });
  assert.match(await page.locator(".imprint").innerText(), CARRIED);
  assert.equal(await page.locator("html").getAttribute("data-theme"), "light");
  assert.ok((await page.locator("main canvas").isVisible()) && (await field(page, "cutoff").isVisible()));
  assert.equal(await page.locator(".menu:visible, .tools:visible, [type=range]:visible").count(), 0);
});

test("the QR code fills the screen, and the embedded page has no menu", async (t) => {
  const page = await open(t, EXAMPLE);
  await button(page, "Share").click();
  await page.locator(".qr").click();
  assert.ok((await page.getByRole("img", { name: "QR code" }).boundingBox()).height > 800);
  const frame = await page.getByLabel("For a course page").inputValue();
  const embedded = await open(t, frame.match(/src="(.*?)"/)[1].replaceAll("&amp;", "&"));
  assert.equal(await embedded.locator(".menu").count(), 0);
  assert.equal(await field(embedded, "cutoff").inputValue(), "300");
});

test("a saved scenario outlasts a reload, and moves to another browser as a file", async (t) => {
  const name = "<i>Week 3</i>";
  const page = await open(t, EXAMPLE);
  await save(page, name);
  await page.reload();
  await button(page, "Save").click();
  const buffer = await download(page, "Export all");

  const other = await open(t, "gaussian");
  await button(other, "Save").click();
  const give = (buffer) => other.getByLabel("Import").setInputFiles({ name: "a.json", mimeType: "", buffer });
  await give(Buffer.from("[1, 2"));
  assert.match(await other.getByRole("alert").innerText(), /^a\.json is not a list of saved scenarios/);
  await give(buffer);
  await other.getByRole("link", { name }).click();
  await reaches(other);
  assert.match(other.url(), CARRIED);
});

test("scenarios stored in format 1 open", async (t) => {
  const stored = JSON.stringify({ format: 1, scenarios: [{ name: "Stairs", link: `${EXAMPLE}&v=1` }] });
  const setUp = (page) => page.addInitScript((stored) => localStorage.setItem("stairwave.scenarios", stored), stored);
  const page = await open(t, "gaussian", { setUp });
  await button(page, "Save").click();
  await page.getByRole("link", { name: "Stairs", exact: true }).last().click();
  await reaches(page);
  assert.equal(await field(page, "x").inputValue(), "100,400");
});

const refusals = {
  full: () => {
    Storage.prototype.setItem = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  },
  blocked: () => {
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("", "SecurityError");
      },
    });
  },
};

for (const [kind, refuse] of Object.entries(refusals)) {
  test(`${kind} storage says so and loses nothing`, async (t) => {
    const page = await open(t, EXAMPLE, { setUp: (page) => page.addInitScript(refuse) });
    await save(page, "Kept");
    assert.match(await page.getByRole("alert").innerText(), /storage.*Export them/);
    assert.equal(JSON.parse(await download(page, "Export all")).scenarios[0].name, "Kept");
  });
}
