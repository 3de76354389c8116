// Every control of every study is operated, and has its own effect and no other.
import assert from "node:assert/strict";
import { test } from "node:test";
import { keys, opener, picture, press, reaches, unfold } from "./harness.js";
import { STUDIES } from "./walk.js";

const open = opener();

/** The controls that the tests of each study below operate. */
const HERE = ".form :is(input[type=text], input[type=range], input[type=checkbox], select[name], summary, .add, .remove, .list button), .tabs button, .legend button, .toolbar button, .details :is(a, summary), .data button";
/** The other controls of a study's page, by the test file that operates them. */
const ELSEWHERE = {
  "page.test.js": ".presets a, .studies a",
  "charts.test.js": "canvas, .player :is(button, input)",
  "course.test.js": ".film :is(button, input)",
  "door.test.js": ".term, .syntax button, .drawer input",
  "files.test.js": ".zone :is(button, input, select)",
  "reading.test.js": ".preview button",
  "replay.test.js": ".visits button, .command button",
  "sharing.test.js": ".tools > button",
  "layout.test.js": ".warnings",
  "access.test.js": ".extras > button",
  "the last test here": ".brand :is(a, button)",
};

const values = (page) =>
  page.locator(".form :is(input[type=text]:not(.code), select[name])").evaluateAll((all) =>
    Object.fromEntries(all.map((field) => [field.id, field.value])),
  );

/** Operates `control`, checks that the address changes and no field but `own`, and goes back. */
async function changesOnly(page, own, operate) {
  const [address, before] = [await page.evaluate(() => location.href), await values(page)];
  await operate();
  await page.waitForURL((url) => url.href !== address);
  const after = await values(page);
  const changed = Object.keys(before).filter((id) => id in after && after[id] !== before[id]);
  assert.deepEqual(changed.filter((id) => !own.test(id)), [], `${own} in ${page.url()}`);
  await page.goBack();
  await page.waitForURL(address);
  assert.deepEqual(await values(page), before);
  // A term that was of another form meanwhile comes back folded.
  await page.locator(".form details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
  return after;
}

for (const study of STUDIES) {
  test(`the controls of ${study}`, async (t) => {
    const page = await open(t, study === "plan" ? "plan?simulate=0" : study);
    const visible = (selector) => page.locator(selector).locator("visible=true").all();
    const known = [HERE, ...Object.values(ELSEWHERE)].join();
    const unknown = await visible(`:is(a, button, input, select, textarea, summary, canvas, [role=button]):not(${known})`);
    assert.deepEqual(await Promise.all(unknown.map((control) => control.evaluate((element) => element.outerHTML))), []);

    const tabs = await visible(".tabs button");
    const pictures = new Set();
    for (const tab of tabs.length ? tabs : [null]) {
      await tab?.click();
      await reaches(page);
      const canvases = () => page.locator("main canvas").evaluateAll((all) => all.map((canvas) => canvas.toDataURL()).join());
      const whole = await canvases();
      pictures.add(whole);
      for (const entry of await visible(".legend button")) {
        const described = () => page.locator("main canvas").evaluateAll((all) => all.map((canvas) => canvas.ariaLabel).join());
        const before = await described();
        await entry.click();
        assert.notEqual(await described(), before, page.url());
        await entry.click();
      }
      await reaches(page);
      assert.ok((await canvases()) === whole, page.url());
    }
    assert.equal(pictures.size, Math.max(tabs.length, 1));

    await tabs[0]?.click();
    // A timeline has no logarithmic time.
    for (const name of [...(study === "replay" ? [] : ["log x"]), "log y", "Zoom in", "Target", "Pin"]) {
      const before = await picture(page);
      await press(page, name);
      assert.ok((await picture(page)) !== before, `${name} in ${page.url()}`);
      await page.goBack();
      await reaches(page);
    }

    // Simulate brings more fields.
    await unfold(page);
    if (await page.locator("[name=simulate]").count()) await page.locator("[name=simulate]").check();
    for (const summary of await page.locator("main summary").all()) {
      if (await summary.isHidden()) continue;
      const isOpen = () => summary.evaluate((summary) => summary.parentElement.open);
      if (!(await isOpen())) await summary.click();
      assert.ok(await isOpen());
    }
    for (const input of await visible(".form input[type=text]:not(.code)")) {
      const id = await input.getAttribute("id");
      const after = await changesOnly(page, new RegExp(`^${id}$`), () => input.fill("7,(x").then(() => input.blur()));
      assert.equal(after[id], "7,(x");
    }
    for (const slider of await visible(".form input[type=range]")) {
      const id = await slider.evaluate((slider) => slider.closest(".field").querySelector("input").id);
      const key = Number(await slider.inputValue()) > 500 ? "ArrowLeft" : "ArrowRight";
      await changesOnly(page, new RegExp(`^${id}$`), () => slider.press(key));
    }
    for (const menu of await visible(".form select[name]")) {
      const [id, chosen] = [await menu.getAttribute("id"), await menu.inputValue()];
      const options = await menu.locator("option:not([disabled])").evaluateAll((all) => all.map((option) => option.value));
      for (const option of options.filter((option) => option !== chosen)) {
        const after = await changesOnly(page, new RegExp(`^${id.replace(/-(form|sample)$/, "")}`), () => menu.selectOption(option));
        assert.equal(after[id], option);
      }
    }
    for (const term of await visible(".form input.code")) {
      const id = await term.getAttribute("id");
      await changesOnly(page, new RegExp(`^${id}`), () => term.fill("nothing(").then(() => term.blur()));
    }
    for (const [selector, change] of [[".add", 1], [".remove", -1]]) {
      for (const button of await visible(`.form ${selector}`)) {
        const rows = await page.locator(".form .field").count();
        await button.click();
        assert.equal(Math.sign((await page.locator(".form .field").count()) - rows), change);
        await page.goBack();
      }
    }

    await unfold(page);
    if (await page.locator("[name=simulate]").count()) await page.locator("[name=simulate]").uncheck();
    await reaches(page);
    for (const more of await visible(".data button")) {
      const rows = await page.locator(".numbers tr").count();
      await more.click();
      assert.ok((await page.locator(".numbers tr").count()) > rows);
    }
    for (let action = 0; action < (await page.locator(".details .actions a").count()); action++) {
      const address = page.url();
      await page.locator(".details .actions a").nth(action).click();
      await page.waitForURL((url) => url.href !== address);
      await page.waitForFunction(() => /\d/.test(document.querySelector(".finding").textContent));
      await page.goBack();
      await reaches(page);
    }
  });
}

test("the odd ones: Automatic, the name of the page, the menu on a phone, and the ways past a wrong link", async (t) => {
  const page = await open(t, "gaussian?x=lin(0,100,11)&line=high", { viewport: { width: 360, height: 740 } });
  assert.match(await page.getByRole("alert").innerText(), /^Target: "high" is not/);
  await press(page, "Leave it out");
  await press(page, "Automatic");
  assert.deepEqual([keys(page).get("line"), keys(page).get("x")], [null, null]);

  await press(page, /^Menu/);
  assert.ok(await page.getByRole("link", { name: "Many identical on-off sources" }).isVisible());
  await press(page, /^Menu/);
  assert.ok(await page.getByRole("link", { name: "Many identical on-off sources" }).isHidden());
  await page.getByRole("link", { name: "Stairwave" }).click();
  await page.locator(".door").waitFor();

  await page.goto(`${page.url()}laws?v=9`);
  await press(page, "Open it anyway");
  assert.equal(keys(page).get("v"), "1");
});
