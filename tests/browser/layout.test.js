// What must be in sight is in sight.
import assert from "node:assert/strict";
import { test } from "node:test";
import { isSeen, opener, picture, press, reaches } from "./harness.js";

const open = opener();
const PHONE = { viewport: { width: 360, height: 740 } };

test("presets that differ only in their chart show their own", async (t) => {
  const page = await open(t, "loss-curve");
  const pictures = new Set();
  for (const name of ["Large buffers", "Who stays on"]) {
    await page.getByRole("link", { name }).click();
    await reaches(page);
    pictures.add(await picture(page));
  }
  assert.equal(pictures.size, 2);
});

test("a new study opens at its top, and an open table has its rows", async (t) => {
  for (const look of [{ viewport: { width: 1280, height: 720 } }, PHONE]) {
    const page = await open(t, "trace", look);
    await page.getByText("Table", { exact: true }).click();
    await page.getByRole("link", { name: "Overflow with the fitted correlations" }).click();
    await page.getByText("given only the traffic's mean").waitFor();
    await reaches(page);
    const scrolled = () => [scrollY, ...[".form", ".result"].map((pane) => document.querySelector(pane).scrollTop)];
    assert.deepEqual(await page.evaluate(scrolled), [0, 0, 0]);
    assert.equal(await page.locator(".numbers tbody tr").count(), 201);
  }
});

test("on a phone no preset's legend is cut, and the tab and the preset in use are in their strips", async (t) => {
  const page = await open(t, "stairwave", PHONE);
  const faults = () => {
    const box = (element) => element.getBoundingClientRect();
    const isCut = (entry) => box(entry).bottom > box(entry.parentElement).bottom + 1 || box(entry).right > innerWidth;
    const isAside = (item) => box(item).width > 0 && (box(item).left < 0 || box(item).right > innerWidth);
    const all = (selector) => [...document.querySelectorAll(selector)];
    return [...all(".legend button").filter(isCut), ...all('.tabs [aria-pressed="true"], .presets [aria-current]').filter(isAside)]
      .map((element) => element.textContent);
  };
  const hashes = (selector) => page.locator(selector).evaluateAll((links) => links.map((link) => link.hash));
  const go = (hash) => page.evaluate((hash) => (location.hash = hash), hash).then(() => reaches(page));
  for (const study of await hashes(".studies a")) {
    await go(study);
    for (const preset of await hashes(".presets a")) {
      await go(preset);
      // The strips scroll in the frame after the result.
      await reaches(page);
      assert.deepEqual(await page.evaluate(faults), [], preset);
    }
  }
});

test("a long readout stays on the screen, wherever the pointer is", async (t) => {
  for (const look of [{ viewport: { width: 1280, height: 720 } }, PHONE]) {
    const page = await open(t, "loss-curve?b=lin(0,4,21)", look);
    await press(page, "Pin");
    await page.evaluate(() => scrollTo(0, 900));
    const plot = await page.locator("main canvas").boundingBox();
    for (const share of [0.1, 0.55, 0.75]) {
      await page.mouse.move(plot.x + 0.7 * plot.width, plot.y + share * plot.height);
      await reaches(page);
      const { x, y, width, height } = await page.locator(".tip").boundingBox();
      assert.ok(x >= 0 && y >= 0 && x + width <= look.viewport.width && y + height <= look.viewport.height, `${share}: ${y}`);
    }
  }
});

test("a lower bound is drawn unlike an upper one", async (t) => {
  const page = await open(t, "multiplex?n=42000&n=43000");
  const dashes = (name) => page.getByRole("button", { name }).first().locator("[stroke]").getAttribute("stroke-dasharray");
  assert.notEqual(await dashes(/^lower bound/), await dashes(/^maximum variance/));
});

test("warnings under the figure are announced above it", async (t) => {
  const page = await open(t, "gaussian?cov=fgn(var:1,hurst:0.8)&kappa=0.5", PHONE);
  const warnings = page.locator(".details .warning");
  assert.ok(!(await warnings.first().evaluate(isSeen)));
  await press(page, new RegExp(`^${await warnings.count()} warning`));
  assert.ok(await warnings.first().evaluate(isSeen));
});

test("a zoom that the curves have left says how to get back", async (t) => {
  const page = await open(t, "region?zoom=10000,30000&link=45Mbit/s");
  assert.match(await page.locator(".beyond").innerText(), /no curve lies in the zoomed range\. Reset/);
  await press(page, "Reset");
  assert.equal(await page.locator(".beyond").count(), 0);
});
