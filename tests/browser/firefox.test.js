// The site and the single file in Firefox.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { DIST, ROOT, serve } from "./harness.js";
import { FIREFOX, launchFirefox } from "./marionette.js";
import { csv } from "./samples.js";

/** Jelenković (1999), Example 1, whose load is 0.34086. */
const EXAMPLE = "#/stairwave?alpha=2.8&p=0.3&cutoff=300";

async function appears(selector) {
  while (!document.querySelector(selector)) await new Promise((resolve) => setTimeout(resolve, 50));
}

async function colouredPixels() {
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const canvas = document.querySelector("main canvas");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let i = 0; i < data.length; i += 4) count += Math.abs(data[i] - data[i + 2]) > 60;
  return count;
}

describe("Firefox", { skip: !FIREFOX && "Firefox is not installed" }, () => {
  let firefox;
  before(async () => (firefox = await launchFirefox()));
  after(() => firefox?.close());

  async function assertDrawn() {
    await firefox.evaluate(appears, 'main[data-state="ready"] canvas');
    assert.ok((await firefox.evaluate(colouredPixels)) > 1000);
    assert.match(await firefox.evaluate(() => document.querySelector("main").textContent), /0\.34|34(\.\d+)?%/);
  }

  test("draws a chart, and draws it again with the server stopped", async (t) => {
    const site = await serve("/~user/a/b/");
    t.after(site.close);
    await firefox.goto(site.url + EXAMPLE);
    await assertDrawn();
    await firefox.evaluate(appears, "html[data-kept]");
    site.close();
    await firefox.goto(site.url + EXAMPLE);
    await assertDrawn();
  });

  const picture = () => firefox.evaluate(() => document.querySelector("main canvas").toDataURL());
  const text = (selector) => firefox.evaluate((selector) => document.querySelector(selector).textContent, selector);

  test("a tab shows its chart, and a reload shows the same", async (t) => {
    const site = await serve();
    t.after(site.close);
    await firefox.goto(site.url + EXAMPLE);
    await assertDrawn();
    const first = await picture();
    await firefox.click(".tabs button:nth-of-type(2)");
    await assertDrawn();
    const second = await picture();
    assert.ok(second !== first);
    await firefox.reload();
    await assertDrawn();
    assert.ok((await picture()) === second);
  });

  test("a file is read, outlasts a reload and its original, and is not replaced by a picture", async (t) => {
    const [site, folder] = [await serve(), mkdtempSync(join(tmpdir(), "stairwave-"))];
    t.after(site.close);
    const path = join(folder, "office.csv");
    writeFileSync(path, csv(1000));
    await firefox.goto(`${site.url}#/trace`);
    await firefox.evaluate(appears, 'main[data-state="ready"]');
    await firefox.choose(".zone input[type=file]", path);
    await firefox.evaluate(appears, 'main[data-state="ready"] .zone .kept');
    rmSync(folder, { recursive: true });
    await firefox.choose(".zone input[type=file]", join(ROOT, "www/icons/icon-192.png"));
    await firefox.evaluate(appears, ".inbox .refusal");
    await firefox.reload();
    await firefox.evaluate(appears, 'main[data-state="ready"] .zone .kept');
    assert.match(await text(".finding"), /averages 800\skbit\/s/);
    assert.match(await text(".zone"), /office\.csv.*Kept on this device/);
  });

  test("draws a chart from the single file", async () => {
    await firefox.goto(pathToFileURL(join(DIST, "stairwave.html")) + EXAMPLE);
    await assertDrawn();
  });
});
