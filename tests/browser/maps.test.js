// Maps in the page: opening one, changing its sides, reading and exporting it, and stopping it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { exported, field, keys, opener, picture, press, reaches } from "./harness.js";
import { walk } from "./walk.js";

const open = opener();

/** M/M/1, where a buffer of n slots is full for the share rho^n of the arrivals. */
const MM1 = "buffer?law=exp()&map=overflow&mapx=rho:lin(0.1,0.9,9)&mapy=n:lin(1,21,21)";

const menu = (page, key) => page.locator(`select[name="${key}"]`);

test("the Map button maps the buffer over load and tail index, and a second press brings the curves back", async (t) => {
  const page = await open(t, "buffer");
  const curves = await picture(page);
  await press(page, "Map");
  assert.deepEqual([await menu(page, "mapx").inputValue(), await menu(page, "mapy").inputValue()], ["rho", "law.alpha"]);
  const { map } = await exported(page);
  assert.deepEqual([map.name, map.x.slice(0, 2), map.y.slice(0, 2)], ["slots", [0.05, 0.075], [1.1, 1.2]]);
  assert.ok(await page.getByText("Runs up the map.").isVisible());
  await press(page, "Map");
  assert.ok((await picture(page)) === curves);
});

test("a first visit has maps too, though its starter makes none", async (t) => {
  const page = await open(t, "stairwave");
  await press(page, "Map");
  assert.equal((await exported(page)).map.name, "exact");
});

test("the fields change the sides and the result, and a wrong one says why and loses nothing", async (t) => {
  const page = await open(t, MM1, { viewport: { width: 360, height: 740 } });
  await field(page, "mapx-to").fill("0,5");
  await reaches(page, "error");
  assert.match(await page.locator(".map [role=alert]").innerText(), /^Across: /);
  assert.deepEqual([await field(page, "mapx-from").inputValue(), await field(page, "mapx-to").inputValue()], ["0.1", "0,5"]);
  await field(page, "mapx-to").fill("0.4");
  await field(page, "mapx-points").fill("3");
  await field(page, "mapx-log").check();
  await reaches(page);
  const { map } = await exported(page);
  map.y.forEach((n, row) => [0.1, 0.2, 0.4].forEach((rho, place) => assert.ok(Math.abs(map.values[row][place] / rho ** n - 1) < 1e-8)));

  await menu(page, "map").selectOption("mean");
  await menu(page, "mapx").selectOption("n");
  await reaches(page);
  assert.deepEqual([keys(page).get("mapy"), (await exported(page)).map.name], ["rho:log(0.1,0.4,3)", "mean"]);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  await press(page, "Back to curves");
  assert.equal(keys(page).get("mapx"), null);
});

test("the pointer and the keys read a point, and open it", async (t) => {
  const page = await open(t, MM1);
  await page.locator("main canvas").press("ArrowRight");
  await page.keyboard.press("ArrowDown");
  // The middle is at 0.5 and 11, and 0.6^10 is 0.0060466.
  assert.deepEqual(await page.locator(".tip b").allInnerTexts(), ["0.6", "10", "0.006047"]);
  await page.keyboard.press("Enter");
  await reaches(page);
  assert.deepEqual(["rho", "n", "map"].map((key) => keys(page).get(key)), ["0.6", "10", null]);

  await page.goBack();
  await reaches(page);
  await page.locator("main canvas").hover();
  const [rho, n] = await page.locator(".tip b").allInnerTexts();
  await page.locator("main canvas").dblclick();
  await reaches(page);
  assert.deepEqual([keys(page).get("rho"), keys(page).get("n")], [rho, n]);
});

test("Target draws a contour at a typed value", async (t) => {
  const page = await open(t, MM1);
  const plain = await picture(page);
  await press(page, "Target");
  assert.ok((await picture(page)) !== plain);
  await field(page, "line").fill("2");
  await field(page, "line").blur();
  await page.getByText("The map does not pass through this value.").waitFor();
});

test("a slow map shows a coarse picture first, and Stop keeps it", async (t) => {
  const link = "fluid?x=10&mapx=on.alpha:lin(1.2,3,101)&mapy=down:lin(1.5,3,101)&on=pareto(1.5)&off=weibull(0.5)";
  const page = await open(t, link, { state: null });
  await page.getByText("Mapping").waitFor();
  await press(page, "Stop");
  await page.getByText("The map was stopped early").waitFor();
  const { map } = await exported(page);
  assert.ok(map.x.length < 101 && map.x[0] === 1.2 && map.x.at(-1) === 3);
});

test("after random actions, a map is what a fresh load of its address shows", async (t) => {
  const compared = await walk(await open(t, MM1), `${process.env.WALK_SEED ?? ""} map`, Number(process.env.WALK_STEPS ?? 10));
  assert.ok(compared.ready > 0);
});
