// Zooming, panning, axes, the target line and pins: by mouse, touch and keyboard.
import assert from "node:assert/strict";
import { test } from "node:test";
import { exported, field, keys, opener, picture, press, reaches, unfold } from "./harness.js";

const open = opener();
const STAIRS = "stairwave?alpha=2.8&p=0.3&cutoff=300&x=lin(0,900,901)";
// M/M/1 at load 0.5: the tail is a power of 2, so it meets 2⁻²⁰ at about 20.
const GEOMETRIC = "buffer-size?queue=mg1&law=exp()&rho=0.5&n=lin(1,40,40)";

const zoom = (page) => keys(page).get("zoom").split(",").map(Number);

test("zooming computes the curve afresh and leaves the sweep, so Reset works in a fresh page too", async (t) => {
  const page = await open(t, "stairwave?x=lin(0,900,31)");
  const whole = await picture(page);
  await press(page, "Zoom in");
  assert.deepEqual(zoom(page), [225, 675]);
  assert.equal((await exported(page)).curves[0].x.length, 40);
  await press(page, "Pan right");
  assert.deepEqual(zoom(page), [315, 765]);
  await press(page, "Pan left");
  assert.deepEqual(zoom(page), [225, 675]);
  await press(page, "Zoom out");
  assert.deepEqual(zoom(page), [0, 900]);
  await press(page, "Zoom in");
  const other = await open(t, page.url());
  await press(other, "Reset");
  assert.equal(keys(other).get("x"), "lin(0,900,31)");
  assert.ok((await picture(other)) === whole);
});

test("a range that is typed ends the zoom", async (t) => {
  const page = await open(t, `${STAIRS}&zoom=10,50`);
  await unfold(page);
  await field(page, "x").fill("lin(500,900,41)");
  await reaches(page);
  assert.ok((await picture(page)) === (await picture(await open(t, "stairwave?x=lin(500,900,41)"))));
});

test("zooming out past a load of 1 keeps the curves and the finding, and says why they stop", async (t) => {
  const page = await open(t, "buffer");
  const finding = await page.locator(".finding").innerText();
  await press(page, "Zoom out");
  assert.equal(await page.locator(".finding").innerText(), finding);
  assert.ok(await page.getByText("The curves stop short").isVisible());
  assert.ok((await exported(page)).curves[0].x.length > 30);
});

test("a double click resets the zoom and leaves the chosen mix", async (t) => {
  const page = await open(t, "region?mix1=1000&mix2=20&zoom=0,9000");
  await page.locator("main canvas").dblclick({ position: { x: 400, y: 300 } });
  await reaches(page);
  assert.deepEqual(["mix1", "mix2", "zoom"].map((key) => keys(page).get(key)), ["1000", "20", null]);
  await page.goBack();
  assert.equal(keys(page).get("zoom"), "0,9000");
});

test("a held key is one step of the history, on the chart, the target line, a slider and in a field", async (t) => {
  const page = await open(t, `${STAIRS}&zoom=100,200&line=1e-2`);
  const controls = [
    [page.locator("main canvas"), "ArrowRight"],
    [page.getByRole("slider", { name: "Target line" }), "ArrowDown"],
    [page.getByRole("slider", { name: "Cutoff" }), "ArrowLeft"],
    [field(page, "alpha"), "1"],
  ];
  await page.evaluate(() => {
    const replace = history.replaceState.bind(history);
    globalThis.writes = [];
    history.replaceState = (...args) => (globalThis.writes.push(performance.now()), replace(...args));
  });
  for (const [control, key] of controls) {
    const [address, length] = [page.url(), await page.evaluate(() => ((globalThis.writes = []), history.length))];
    await control.focus();
    if (key === "1") await page.keyboard.press("End");
    for (let repeats = 0; repeats < 40; repeats++) await page.keyboard.down(key);
    await page.keyboard.up(key);
    await reaches(page);
    assert.notEqual(page.url(), address);
    assert.equal(await page.evaluate(() => history.length), length + 1, key);
    // The first key and the release write at once, and the repeats keep their distance.
    const times = (await page.evaluate(() => globalThis.writes)).slice(0, -1);
    assert.ok(times.every((time, i) => i === 0 || time - times[i - 1] > 300), `${key}: ${times}`);
  }
});

test("a hidden curve stays the hidden one when others are removed, also in a link that hides by place", async (t) => {
  const shown = (page) => page.locator('.legend [aria-pressed="true"]').allInnerTexts();
  const page = await open(t, "loss-curve?b=0,1,2&chart=time");
  await press(page, "Weibull shape 0.4");
  await press(page, "Remove on time 2");
  assert.deepEqual(await shown(page), ["exponential", "Pareto α = 1.5"]);

  const released = await open(t, "loss-curve?b=0,1,2&chart=time&hide=1");
  await press(released, "Remove on time 1");
  assert.deepEqual(await shown(released), ["Pareto α = 1.5"]);
});

test("a pin keeps its curve when that is hidden, and is whole though it was made in a zoom", async (t) => {
  const page = await open(t, STAIRS);
  for (const name of ["Zoom in", "Pin", "Reset", "exact"]) await press(page, name);
  const pinned = (await exported(page)).curves.filter((curve) => curve.pin);
  assert.deepEqual(pinned.map(({ name, x }) => [name, x[0], x.at(-1)]), [["exact", 0, 900]]);
});

test("the wheel zooms and a drag pans", async (t) => {
  const page = await open(t, STAIRS);
  const box = await page.locator("main canvas").boundingBox();
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  await page.mouse.click(x, y);
  await page.mouse.wheel(0, -300);
  await page.waitForURL(/zoom=/);
  await reaches(page);
  const [from, to] = zoom(page);
  assert.ok(from > 0 && to < 900);
  await page.mouse.down();
  await page.mouse.move(x - 80, y, { steps: 4 });
  await page.mouse.up();
  await reaches(page);
  assert.ok(zoom(page)[0] > from && zoom(page)[1] > to);
});

test("two fingers zoom", async (t) => {
  const page = await open(t, STAIRS, { hasTouch: true, viewport: { width: 360, height: 740 } });
  const box = await page.locator("main canvas").boundingBox();
  const screen = await page.context().newCDPSession(page);
  const touch = (type, ...offsets) => {
    const touchPoints = offsets.map((offset) => ({ x: box.x + box.width / 2 + offset, y: box.y + box.height / 2 }));
    return screen.send("Input.dispatchTouchEvent", { type, touchPoints });
  };
  await touch("touchStart", -30, 30);
  for (const apart of [45, 60, 90]) await touch("touchMove", -apart, apart);
  await touch("touchEnd");
  await page.waitForURL(/zoom=/);
  const [from, to] = zoom(page);
  assert.ok(to - from < 600, `${from} to ${to}`);
});

test("the keyboard zooms, reads values and resets", async (t) => {
  const page = await open(t, STAIRS);
  await page.locator("main canvas").press("+");
  await reaches(page);
  assert.deepEqual(zoom(page), [225, 675]);
  await page.keyboard.press("Shift+ArrowRight");
  assert.match(await page.locator(".tip").innerText(), /×10⁻/);
  await page.keyboard.press("0");
  await reaches(page);
  assert.equal(keys(page).get("zoom"), null);
});

test("the choice of axes travels in the link", async (t) => {
  const page = await open(t, STAIRS);
  const logarithmic = await picture(page);
  await press(page, "log y");
  assert.ok((await picture(page)) !== logarithmic);
  assert.ok((await picture(await open(t, page.url()))) === (await picture(page)));
});

test("the target line reads off the buffer, typed, dragged or by keys", async (t) => {
  const page = await open(t, GEOMETRIC);
  const buffer = async () => Number((await page.locator(".crossings b").first().innerText()).slice(2));
  await press(page, "Target");
  await field(page, "line").fill(String(2 ** -20));
  await field(page, "line").press("Enter");
  await reaches(page);
  assert.ok(Math.abs((await buffer()) - 20) <= 1);

  const line = page.getByRole("slider", { name: "Target line" });
  const box = await line.boundingBox();
  await page.mouse.move(box.x + 100, box.y + box.height / 2);
  await page.mouse.down();
  await page.mouse.move(box.x + 100, box.y - 100, { steps: 3 });
  await page.mouse.up();
  await reaches(page);
  const dragged = Number(keys(page).get("line"));
  assert.ok(dragged > 1e-5 && Math.abs((await buffer()) + Math.log2(dragged)) <= 1);
  await line.press("ArrowDown");
  await reaches(page);
  assert.ok(Number(keys(page).get("line")) < dragged);
  await press(page, "Target");
  assert.ok(await line.isHidden());
});

test("a pinned curve stays while the values change, and travels in the link", async (t) => {
  const page = await open(t, STAIRS);
  await press(page, "Pin");
  await field(page, "cutoff").fill("150");
  await field(page, "cutoff").blur();
  await reaches(page);
  assert.match(await page.locator(".pins").innerText(), /300/);
  const pinned = await picture(page);
  assert.ok((await picture(await open(t, page.url()))) === pinned);
  await page.getByRole("button", { name: /^Unpin/ }).click();
  await reaches(page);
  assert.ok((await picture(page)) !== pinned);
});

test("sample paths play and pause", async (t) => {
  const page = await open(t, "paths");
  const time = page.getByRole("slider", { name: "Time", exact: true });
  await press(page, "Play");
  await page.waitForFunction((time) => time.value > 5 && time.value < 1000, await time.elementHandle());
  await press(page, "Pause");
  const [at, paused] = [await time.inputValue(), await picture(page)];
  await page.waitForTimeout(300);
  assert.equal(await time.inputValue(), at);
  assert.ok((await picture(await open(t, page.url()))) === paused);
  await time.fill("1000");
  await reaches(page);
  assert.ok((await picture(page)) !== paused);
});

test("a tab shows its own chart, as a fresh load of its address does", async (t) => {
  const page = await open(t, "stairwave");
  const first = await picture(page);
  await press(page, "Asymptote's error");
  assert.ok((await picture(page)) !== first);
  assert.ok((await picture(await open(t, page.url()))) === (await picture(page)));
});
