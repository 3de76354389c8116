// Exports, the handout, embedding and saved scenarios.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { deploy } from "./deployment.js";
import { ROOT, field, keys, opener, press, reaches } from "./harness.js";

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
  // A gzip file ends with the same check as a chunk does, and then a length.
  const start = png.indexOf("tEXt");
  const end = start + 4 + png.readUInt32BE(start - 4);
  assert.equal(png.readUInt32BE(end), gzipSync(png.subarray(start, end)).subarray(-8).readUInt32LE());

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

test("a printed table has every column within the sheet", async (t) => {
  const page = await open(t, "loss-curve?b=0,1,2");
  await page.getByText("Table", { exact: true }).click();
  await page.locator(".numbers").waitFor();
  const headings = await page.locator(".numbers th").allInnerTexts();
  assert.equal(headings.length, 31);
  // A4 less its margins, at 96 pixels to the inch.
  await page.setViewportSize({ width: 672, height: 1000 });
  await page.emulateMedia({ media: "print" });
  await page.locator(".imprint").waitFor();
  assert.deepEqual([...new Set(await page.locator(".numbers th").allInnerTexts())], headings);
  assert.ok(await page.locator(".numbers").evaluateAll((all) => all.every((table) => table.getBoundingClientRect().right <= 672)));
});

test("the title can be left out of a figure, and a handout is printed", async (t) => {
  const setUp = (page) => page.addInitScript(() => (window.print = () => (document.title = "printed")));
  const page = await open(t, EXAMPLE, { setUp });
  await button(page, "Export").click();
  const titles = async () => String(await download(page, / as SVG$/)).split("long flows cut off · Overflow").length;
  const before = await titles();
  await page.getByLabel("Show the title").uncheck();
  assert.equal(await titles(), before - 1);
  await button(page, "Print a handout").click();
  await page.waitForFunction(() => document.title === "printed" && !document.querySelector("dialog[open]"));
});

test("each Copy button copies its own text, and a dialog closes beside itself", async (t) => {
  const page = await open(t, EXAMPLE, { permissions: ["clipboard-read", "clipboard-write"] });
  await button(page, "Share").click();
  for (const [what, start] of [["HTML", "<iframe"], ["command", "stairwave run 'stairwave?"], ["address", "http"]]) {
    await button(page, `Copy ${what}`).click();
    await page.getByText(`The ${what} is copied`).waitFor();
    assert.ok((await page.evaluate(() => navigator.clipboard.readText())).startsWith(start));
  }
  await page.mouse.click(5, 5);
  await page.locator("dialog[open]").waitFor({ state: "detached" });
});

/** A course page with `link` in a frame that has the given sandbox. */
async function coursePage(t, link, sandbox) {
  const address = (await open(t)).url();
  const { origin } = await deploy(t, {
    "/": { "index.html": `<iframe src="${address}#/${link}&embed=1" sandbox="${sandbox}" width="1200" height="800"></iframe>` },
  });
  const page = await open(t, `${origin}/`, { state: null });
  const frame = await (await page.waitForSelector("iframe")).contentFrame();
  await reaches(frame);
  return { page, frame };
}

test("in the documented sandbox an embed stays one, and opens the whole page", async (t) => {
  const [sandbox] = (await readFile(join(ROOT, "docs/hosting.md"), "utf8")).match(/allow-scripts[a-z -]*/);
  const { page, frame } = await coursePage(t, `${EXAMPLE}&lesson=stairs:1`, sandbox);
  for (const name of ["Do it for me", "Next", "Leave"]) await press(frame, name);
  await frame.getByRole("link", { name: "Find the buffer for a target" }).click();
  await frame.getByText("How much buffer does").waitFor();
  assert.equal(keys(frame).get("embed"), "1");
  assert.equal(await frame.locator(".menu").count(), 0);

  const [whole] = await Promise.all([page.context().waitForEvent("page"), frame.getByText("Open in Stairwave").click()]);
  await whole.locator(".menu").waitFor();
  assert.match(whole.url(), /#\/stair-buffer\?/);
});

test("a sandbox that allows no window gets the address to copy", async (t) => {
  const { frame } = await coursePage(t, EXAMPLE, "allow-scripts allow-same-origin");
  await frame.getByText("Open in Stairwave").click();
  const address = await frame.getByLabel("Copy the address").inputValue();
  assert.ok(CARRIED.test(address) && !address.includes("embed") && (await frame.getByLabel("Copy the address").isVisible()));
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

const stored = (...scenarios) => (page) =>
  page.addInitScript(
    (text) => localStorage["stairwave.scenarios"] ?? localStorage.setItem("stairwave.scenarios", text),
    JSON.stringify({ format: 1, scenarios: scenarios.map(([name, link]) => ({ name, link })) }),
  );
const names = (page) => page.locator(".entries a").allInnerTexts();

test("a double click or a held key deletes one scenario, and each deleted one can be brought back", async (t) => {
  const page = await open(t, EXAMPLE, { setUp: stored(...["A", "B", "C", "D"].map((name) => [name, "laws?v=1"])) });
  await button(page, "Save").click();
  await button(page, "Delete B").dblclick();
  assert.deepEqual(await names(page), ["A", "C", "D"]);
  await button(page, "Delete A").focus();
  for (let repeats = 0; repeats < 4; repeats++) await page.keyboard.down("Enter");
  await page.keyboard.up("Enter");
  assert.deepEqual(await names(page), ["C", "D"]);
  await press(page, /^Bring back/);
  await press(page, /^Bring back/);
  assert.deepEqual((await names(page)).sort(), ["A", "B", "C", "D"]);
});

test("lists that are imported back and forth do not grow", async (t) => {
  const pages = await Promise.all(["laws?v=1", "paths?v=1"].map((link) => open(t, EXAMPLE, { setUp: stored(["Mine", link]) })));
  for (const page of pages) await button(page, "Save").click();
  for (const [trip, added] of [1, 1, 0, 0].entries()) {
    const [from, to] = [pages[trip % 2], pages[1 - (trip % 2)]];
    await to.getByLabel("Import").setInputFiles({ name: "a.json", mimeType: "", buffer: await download(from, "Export all") });
    await to.getByText(`New scenarios imported: ${added}.`).waitFor();
    assert.deepEqual(await names(to), ["Mine", "Mine (2)"]);
  }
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
