// WCAG 2.2 AA as axe-core checks it, and a layout that fits a phone.
import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { opener, reaches } from "./harness.js";
import { input, pick } from "./samples.js";

const open = opener();

const LOOKS = {
  "wide and light": { colorScheme: "light" },
  "narrow and dark": { colorScheme: "dark", viewport: { width: 360, height: 740 } },
};

async function assertAccessible(page) {
  // Controls that have scrolled under the figure would count as too small.
  await page.evaluate(() => scrollTo(0, 0));
  const rules = { "target-size": { enabled: true } };
  const { violations } = await page.evaluate((rules) => axe.run({ rules, resultTypes: ["violations"] }), rules);
  const found = violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}: ${nodes[0].failureSummary}`);
  assert.deepEqual(found, [], page.url());
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${page.url()} is too wide`);
}

for (const [name, look] of Object.entries(LOOKS)) {
  test(`every study, ${name}`, async (t) => {
    const page = await open(t, "stairwave", look);
    await page.evaluate(axe.source);
    for (const hash of await page.locator(".studies a").evaluateAll((links) => links.map((link) => link.hash))) {
      await page.evaluate((hash) => (location.hash = hash), hash);
      await reaches(page);
      await page.getByText("How it works", { exact: true }).click();
      await assertAccessible(page);
      assert.match(await page.locator("main canvas").first().getAttribute("aria-label"), /\d/, hash);
    }
  });

  test(`the front door, a search, an explanation, a lesson and its predictions, ${name}`, async (t) => {
    const page = await open(t, "", look);
    await page.evaluate(axe.source);
    await assertAccessible(page);
    if (await page.locator(".brand button").isVisible()) await page.locator(".brand button").click();
    await page.getByRole("searchbox").fill("erlang");
    await assertAccessible(page);
    await page.getByRole("link", { name: /Take a first course/ }).click();
    await reaches(page);
    await page.getByRole("textbox", { name: "Your prediction" }).fill("Half");
    await page.locator(".lesson .term").first().click();
    await assertAccessible(page);
    await page.getByRole("button", { name: "Hand in…" }).click();
    await assertAccessible(page);
  });

  test(`a file's first rows, with a question and without, ${name}`, async (t) => {
    const page = await open(t, "trace", look);
    await page.evaluate(axe.source);
    for (const [file, state] of [["sadf-interfaces.csv", "error"], ["access-log.log", "ready"], ["office.pcap", "ready"]]) {
      await pick(page, file, input(file), state);
      await page.getByRole("heading", { name: `The first rows of ${file}` }).waitFor();
      await assertAccessible(page);
    }
  });
}

test("the dialogs, the table, the target line and an error", async (t) => {
  const page = await open(t, "stairwave?x=100,200,400&line=1e-6");
  await page.evaluate(axe.source);
  for (const name of ["Save", "Export", "Share", "Lessons", "Files", "Glossary", "Display", "Offline"]) {
    await page.getByRole("button", { name, exact: true }).click();
    await page.locator(".sheet").waitFor();
    await assertAccessible(page);
    await page.keyboard.press("Escape");
  }
  await page.getByText("Table", { exact: true }).click();
  await page.locator('[name="p"]').fill("2");
  await reaches(page, "error");
  await assertAccessible(page);
});

test("the projector's large type and dark colours are chosen in one go, and kept", async (t) => {
  const page = await open(t, "stairwave");
  const size = () => page.evaluate(() => parseFloat(getComputedStyle(document.body).fontSize));
  const normal = await size();
  await page.getByRole("button", { name: "Display" }).click();
  await page.getByLabel("Large").check();
  await page.getByLabel("Dark").check();
  await page.reload();
  await reaches(page);
  assert.ok((await size()) >= 1.2 * normal);
  assert.equal(await page.locator("html").getAttribute("data-theme"), "dark");
});

test("on a small projector the whole chart is in view, in a lesson too", async (t) => {
  for (const link of ["loss-curve", "acceptance", "stairwave?lesson=stairs:1"]) {
    const page = await open(t, link, { viewport: { width: 1280, height: 720 } });
    await page.getByRole("button", { name: "Display" }).click();
    await page.getByLabel("Large, for").check();
    await page.keyboard.press("Escape");
    const [plot, legend] = await Promise.all([".plot", ".legend"].map((part) => page.locator(part).boundingBox()));
    assert.ok(plot.height > 250 && legend.y + legend.height <= 720, link);
  }
});
