// The user's own file: picked, dropped or pasted, and carried into other studies.
import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { field, keys, opener, reaches } from "./harness.js";
import { amounts, csv, pick } from "./samples.js";

const open = opener();

const AMOUNTS = amounts(1000);
// 1,000 bytes each 10 ms.
const MEAN_RATE = /800(\.0)?\skbit\/s/;
const CSV = csv(1000);

const result = (page) => page.locator(".result").innerText();

test("the readers are fetched for the first file and nothing else is, and its name stays text", async (t) => {
  const page = await open(t, "trace", { serviceWorkers: "block" });
  // After its first chart the page tries to keep a copy for offline use, whether or not a file is picked.
  await page.waitForSelector("html[data-unkept]", { state: "attached" });
  const fetched = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  assert.deepEqual(fetched.filter((name) => name.includes("reader")), []);
  const requests = [];
  page.on("request", (request) => request.url().startsWith("blob:") || requests.push(request.url()));
  await pick(page, "<b>a, (b)&c.csv.gz", gzipSync(CSV));
  assert.match(await result(page), MEAN_RATE);
  assert.equal(await page.locator(".zone b").innerText(), "<b>a, (b)&c.csv.gz");
  assert.deepEqual(requests.splice(0).map((address) => address.replace(/.*\/|-[0-9a-f]{8,}/g, "")).sort(), ["reader.js", "reader_bg.wasm"]);
  await pick(page, "other.csv", csv(2000));
  assert.deepEqual(requests, []);
});

test("a lone column is asked about, and read once the user has answered", async (t) => {
  const page = await open(t, "trace");
  await pick(page, "lone.txt", AMOUNTS.join("\n"), "error");
  assert.match(await page.getByRole("alert").innerText(), /^What does each row hold\?\sThe numbers do not say/);
  assert.equal(await page.locator(".question pre").innerText(), AMOUNTS.slice(0, 4).join("\n"));
  assert.equal(await page.locator(".finding").innerText(), "");
  await page.getByRole("button", { name: "Other amounts or rates" }).click();
  await page.locator('.asked [name="source.unit"]').waitFor();
  await field(page, "source.unit").fill("B");
  await field(page, "source.slot").fill("10ms");
  await reaches(page);
  assert.match(await result(page), MEAN_RATE);
});

test("a file dropped on any study opens as a trace, and pasted rows do too", async (t) => {
  for (const kind of ["drop", "paste"]) {
    const page = await open(t, "stairwave");
    await page.evaluate(
      ([kind, text]) => {
        const data = new DataTransfer();
        const options = { bubbles: true, cancelable: true, dataTransfer: data, clipboardData: data };
        if (kind === "drop") data.items.add(new File([text], "rates.csv"));
        else data.setData("text/plain", text);
        document.body.dispatchEvent(new (kind === "drop" ? DragEvent : ClipboardEvent)(kind, options));
      },
      [kind, CSV],
    );
    await page.waitForURL(/#\/trace/);
    await reaches(page);
    assert.match(await result(page), MEAN_RATE);
  }
});

test("a link that needs a file names it, and a fit travels without it", async (t) => {
  const first = await open(t, "trace");
  await pick(first, "office.csv", CSV);
  const page = await open(t, first.url(), { state: "error" });
  assert.match(await page.getByRole("alert").innerText(), /office\.csv/);
  await pick(page, "office.csv", CSV);

  await page.locator('.details .actions a[href*="cov=ar("], .details .actions a[href*="cov=fgn("]').first().click();
  await reaches(page);
  assert.doesNotMatch(page.url(), /office/);
  assert.ok(keys(await open(t, page.url())).has("cov"));
});

test("a trace goes on to a plan", async (t) => {
  const page = await open(t, "trace");
  await pick(page, "office.csv", CSV);
  await page.locator('.details .actions a[href^="#/plan"]').first().click();
  await reaches(page);
  assert.match(await page.locator(".finding").innerText(), /bit\/s/);
  assert.equal(await page.locator(".zone b").innerText(), "office.csv");

  await field(page, "buffer").fill("20kB");
  await reaches(page);
  assert.match(await page.locator(".finding").innerText(), /buffer of 20\skB/);
  assert.equal(await field(page, "delay").inputValue(), "");

  await page.getByRole("link", { name: "Analyse my trace" }).click();
  await reaches(page);
  assert.match(await result(page), MEAN_RATE);
  await page.getByRole("button", { name: "Share" }).click();
  await page.getByText("The address does not carry office.csv").waitFor();
});
