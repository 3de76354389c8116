// The site and the single file in Firefox.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { DIST, serve } from "./harness.js";
import { FIREFOX, launchFirefox } from "./marionette.js";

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

  test("draws a chart from the single file", async () => {
    await firefox.goto(pathToFileURL(join(DIST, "stairwave.html")) + EXAMPLE);
    await assertDrawn();
  });
});
