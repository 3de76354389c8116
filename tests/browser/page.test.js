// The page as a user meets it. Everything here is served from a sub-path.
import assert from "node:assert/strict";
import { test } from "node:test";
import { drag, field, keys, opener, picture, reaches } from "./harness.js";

const open = opener("/~user/a/b/");
const EXAMPLE = "stairwave?alpha=2.8&p=0.3&cutoff=300";

const colouredPixels = (page) =>
  page.locator("main canvas").first().evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, i) => i % 4 === 0 && Math.abs(red - data[i + 2]) > 60).length;
  });

test("a study opens as a drawn chart with its finding", async (t) => {
  const page = await open(t, "stairwave");
  assert.ok((await colouredPixels(page)) > 1000);
  assert.match(await page.locator(".finding").innerText(), /\d/);
  assert.equal(await page.getByRole("alert").count(), 0);
});

test("the curve follows a drag, and Back undoes the whole of it", async (t) => {
  const page = await open(t, EXAMPLE);
  const pictures = [await picture(page)];
  await drag(page, "Cutoff", [0.2, 0.3, 0.4], async () => {
    await reaches(page);
    await page.waitForTimeout(400);
    pictures.push(await picture(page));
  });
  assert.equal(new Set(pictures).size, 4);
  assert.equal(keys(page).get("cutoff"), await field(page, "cutoff").inputValue());

  await page.goBack();
  await reaches(page);
  assert.equal(await field(page, "cutoff").inputValue(), "300");
  assert.ok((await picture(page)) === pictures[0]);
  await page.goForward();
  await reaches(page);
  assert.ok((await picture(page)) === pictures[3]);
});

test("a shared link gives the same picture in another browser profile", async (t) => {
  const page = await open(t, EXAMPLE, { permissions: ["clipboard-read", "clipboard-write"] });
  await field(page, "alpha").fill("2.25");
  await reaches(page);
  const before = await picture(page);
  await page.locator(".legend button").nth(1).click();
  assert.ok((await picture(page)) !== before);
  await page.getByRole("button", { name: "Share" }).click();
  await page.getByText("Copied").waitFor();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  assert.equal(link, page.url());
  assert.match(link, /\/~user\/a\/b\/#\/stairwave\?alpha=2\.25&.*&v=1$/);
  assert.ok((await picture(await open(t, link))) === (await picture(page)));
});

test("a bad link opens with the error at its field and the other values kept", async (t) => {
  const page = await open(t, "stairwave?alpha=<b>two</b>&p=0.25&cutoff=77", { state: "error" });
  const alert = page.locator(".field", { has: page.locator('[name="alpha"]') }).getByRole("alert");
  assert.match(await alert.innerText(), /^Tail index: "<b>two<\/b>" is not/);
  assert.equal(await field(page, "cutoff").inputValue(), "77");
  await field(page, "alpha").fill("3");
  await reaches(page);
  assert.equal(keys(page).get("p"), "0.25");
});

test("the last good curve stays while the load is too high", async (t) => {
  const page = await open(t, "stairwave?alpha=1.5&p=0.1&cutoff=300");
  const good = await picture(page);
  await field(page, "p").fill("0.99");
  await reaches(page, "error");
  assert.match(await page.getByRole("alert").innerText(), /^Chance of a new flow: load is [\d.]+; lower it below/);
  assert.ok((await picture(page)) === good);
});

test("unknown keys, studies and versions are named, and can be got past", async (t) => {
  const page = await open(t, `${EXAMPLE}&alfa=3`, { state: "error" });
  assert.match(await page.getByRole("alert").innerText(), /^alfa: is not a key/);
  await page.getByRole("button", { name: "Leave it out" }).click();
  await reaches(page);
  for (const [link, message] of [["nothing?a=1", /^study: "nothing"/], [`${EXAMPLE}&v=9`, /^v: .*format 9/]]) {
    await page.evaluate((link) => (location.hash = `#/${link}`), link);
    await reaches(page, "error");
    assert.match(await page.getByRole("alert").innerText(), message);
  }
});

test("a law is edited by its parts, and keeps what is typed into them", async (t) => {
  const page = await open(t, "loss-curve?on=exp(mean:5)&off=exp(mean:10)&c=0.5&b=1,2,3");
  await page.locator('select[name="on.form"]').selectOption("pareto");
  await field(page, "on.alpha").fill("1.5)");
  await reaches(page, "error");
  assert.equal(await field(page, "on.alpha").inputValue(), "1.5)");
  await field(page, "on.alpha").fill("1.5");
  await page.getByRole("button", { name: "+ Add on time" }).click();
  await reaches(page);
  assert.deepEqual(keys(page).getAll("on"), ["pareto(alpha:1.5,mean:5)", "pareto(alpha:1.5,mean:5)"]);
});

for (const deviceScaleFactor of [1, 1.5, 2]) {
  test(`at pixel ratio ${deviceScaleFactor} the canvas is sharp and the cursor is on the curve`, async (t) => {
    const page = await open(t, `${EXAMPLE}&hide=1,2`, { deviceScaleFactor });
    const box = await page.locator("main canvas").boundingBox();
    await page.mouse.move(box.x + 0.45 * box.width, box.y + 0.5 * box.height);
    assert.match(await page.locator(".tip").innerText(), /×10⁻/);
    const [width, under, dot] = await page.locator(".dot").first().evaluate((dot) => {
      const canvas = document.querySelector("main canvas");
      const [x, y] = [dot.style.left, dot.style.top].map((length) => parseFloat(length) * devicePixelRatio);
      const under = [...canvas.getContext("2d").getImageData(x, y, 1, 1).data];
      return [canvas.width, under, getComputedStyle(dot).backgroundColor.match(/\d+/g).map(Number)];
    });
    assert.ok(Math.abs(width - box.width * deviceScaleFactor) <= 1);
    assert.ok(dot.every((channel, i) => Math.abs(channel - under[i]) < 90), `${under} under ${dot}`);
  });
}

test("the table has the paper's load and a row for each point", async (t) => {
  const page = await open(t, `${EXAMPLE}&x=100,400`);
  await page.getByText("Table", { exact: true }).click();
  await page.locator(".numbers").waitFor();
  assert.deepEqual(await page.locator(".numbers td:first-child").allInnerTexts(), ["100", "400"]);
  assert.match(await page.locator(".scalars").innerText(), /34\.09%/);
});

test("pointing at a mix gives its overflow and load, and a click keeps it", async (t) => {
  const page = await open(t, "region");
  const box = await page.locator("main canvas").boundingBox();
  await page.mouse.move(box.x + 0.4 * box.width, box.y + 0.6 * box.height);
  await page.locator(".tip", { hasText: /load/i }).waitFor();
  assert.match(await page.locator(".tip").innerText(), /overflow/i);
  await page.mouse.down();
  await page.mouse.up();
  await reaches(page);
  assert.ok(Number(keys(page).get("mix1")) > 0 && Number(keys(page).get("mix2")) > 0);
});

test("every preset of every study draws", async (t) => {
  const page = await open(t, "stairwave");
  for (const study of await page.locator(".studies a").all()) {
    await study.click();
    await reaches(page);
    for (const preset of await page.locator(".presets a").all()) {
      await preset.click();
      await reaches(page);
      assert.equal(await preset.getAttribute("aria-current"), "true", page.url());
      assert.ok((await colouredPixels(page)) > 50, page.url());
    }
  }
});

test("a browser without SIMD is told so", async (t) => {
  const setUp = (page) => page.addInitScript(() => (WebAssembly.validate = () => false));
  const page = await open(t, "stairwave", { state: null, setUp });
  assert.match(await page.getByRole("alert").innerText(), /WebAssembly SIMD/);
});
