// A random walk through the page, which compares it after each action with a fresh load of its address.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { join, parse } from "node:path";
import { ROOT } from "./harness.js";
import { ACTIONS } from "./walk-actions.js";

/** Every study has a guide. */
export const STUDIES = readdirSync(join(ROOT, "docs/guides")).map((file) => parse(file).name);

/** How long the walk waits for a result, in milliseconds. Random values can ask for minutes of work. */
const PATIENCE = 20_000;

/** Random choices that follow from `seed` alone. */
export function chance(seed) {
  let count = 0;
  const share = () => createHash("sha256").update(`${seed} ${count++}`).digest().readUInt32BE() / 2 ** 32;
  return { share, among: (items) => items[Math.floor(share() * items.length)] };
}

const frames = (page) => page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));

/** Whether the page comes to rest in time. */
async function rests(page) {
  await frames(page);
  const resting = page.waitForSelector('main:not([data-state="computing"])', { state: "attached", timeout: PATIENCE });
  const hasRested = await resting.then(() => true, () => false);
  await frames(page);
  return hasRested;
}

/** What the page shows. Under an error the last good result may stay, so then only the form counts. Runs in the page. */
function shown() {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const texts = (selector) => all(selector).map((element) => element.textContent);
  const { state } = document.querySelector("main").dataset;
  const value = (field) => `${field.id}=${field.type === "checkbox" ? field.checked : field.value.trim()}`;
  const form = {
    state,
    errors: texts(":is(.form, .fold) [role=alert]"),
    keys: all(".form input.code").filter((term) => !term.closest(".arguments .arguments")).map(value),
    numbers: all(".form input[id]").filter((field) => !field.closest(".arguments")).map(value),
    zones: texts(".zone b"),
  };
  if (state !== "ready") return form;
  return {
    ...form,
    fields: all(".form :is(input[id], select[id])").map(value),
    words: texts("h1, .wave label, .presets p, .presets [aria-current], .finding, .beyond:not([hidden]), .crossings:not([hidden]), .pins li"),
    film: [texts(".lane p, .moment"), all(".film path").map((path) => path.getAttribute("d"))],
    lesson: [texts(".lesson :is(h2, .count, .number)"), all(".prediction").map(value)],
    pressed: texts('.figure [aria-pressed="true"]'),
    legend: texts(".legend button"),
    details: texts(".details > :not(details)"),
    table: texts(".numbers tr").slice(0, 251),
    pictures: all("main canvas").map((canvas) => canvas.toDataURL()),
  };
}

/** Clicks through Export, and gives the text of each file but the PNGs, by its button's name. Runs in the page. */
async function exportAll() {
  const frame = () => new Promise(requestAnimationFrame);
  const [{ createObjectURL }, { click }] = [URL, HTMLAnchorElement.prototype];
  let made;
  URL.createObjectURL = (blob) => ((made = blob), "blob:");
  HTMLAnchorElement.prototype.click = () => {};
  [...document.querySelectorAll(".tools > button")].find((button) => button.textContent === "Export").click();
  while (!document.querySelector("dialog[open] .entries")) await frame();
  const files = [];
  for (const button of document.querySelectorAll('dialog[open] .entries button:not([aria-label$="PNG"])')) {
    button.click();
    files.push([button.ariaLabel, await made.text()]);
  }
  document.querySelector('dialog[open] [aria-label="Close"]').click();
  await frame();
  URL.createObjectURL = createObjectURL;
  HTMLAnchorElement.prototype.click = click;
  return files;
}

/** Checks that each chart's files hold the curves of its legend that are switched on, and those of the pins. */
async function assertExportsMatch(page, files) {
  const legends = await page.locator(".legend").evaluateAll((all) =>
    all.map((legend) => [...legend.querySelectorAll('[aria-pressed="true"]')].map((entry) => entry.textContent)),
  );
  const pins = (await page.locator(".pins li span").allTextContents()).filter((pin) => !/\((not on|cannot be)/.test(pin));
  const ofKind = (kind) => files.filter(([name]) => name.endsWith(kind) && !name.startsWith("All numbers")).map(([, text]) => text);
  const [jsons, csvs, svgs] = [ofKind("JSON").map(JSON.parse), ofKind("CSV"), ofKind("SVG")];
  const own = jsons.map(({ curves }) => curves.filter((curve) => !curve.pin).map((curve) => curve.label));
  if (jsons.length) assert.deepEqual(own, legends);
  const pinned = jsons.flatMap(({ curves }) => curves.filter((curve) => curve.pin));
  assert.deepEqual([...new Set(pinned.map(({ label }) => label.replace(/^.*?, pin /, "Pin ")))].sort(), jsons.length ? pins : []);
  for (const [panel, { curves, map }] of jsons.entries()) {
    const points = curves.reduce((rows, { x }) => rows + x.length, map?.values.flat().length ?? 0);
    assert.equal(csvs[panel].trimEnd().split("\n").length - 1, points);
    assert.ok(curves.every(({ label, x }) => !x.length || csvs[panel].includes(label.replaceAll('"', '""'))));
    assert.doesNotMatch(svgs[panel], /and \d+ more/);
  }
}

const digest = (text) => createHash("sha256").update(text).digest("hex").slice(0, 12);

async function observe(page) {
  await page.locator("details.data").evaluateAll((all) => all.forEach((table) => (table.open = true)));
  await frames(page);
  await rests(page);
  const seen = await page.evaluate(shown);
  if (seen.state !== "ready") return seen;
  // The front door has nothing to export.
  const files = (await page.locator(".tools").count()) ? await page.evaluate(exportAll) : [];
  await assertExportsMatch(page, files);
  return { ...seen, pictures: seen.pictures.map(digest), files: files.map(([name, text]) => `${name} ${digest(text)}`) };
}

/** Takes `steps` random actions on `page`, the first of them on a tab. Gives how many were compared, by their state. */
export async function walk(page, seed, steps) {
  const [random, fresh, trail] = [chance(seed), await page.context().newPage(), [page.url()]];
  const compared = { ready: 0, error: 0 };
  for (let taken = 0, tries = 0; taken < steps; tries++) {
    const name = tries === 0 ? "tab" : random.among(Object.keys(ACTIONS));
    try {
      // A tab in the background gets one frame a second.
      await page.bringToFront();
      const what = await ACTIONS[name](page, random);
      if (what === undefined) continue;
      taken++;
      const hasRested = await rests(page);
      trail.push(`${name} ${what} → ${new URL(page.url()).hash}`);
      if (!hasRested) {
        await page.goto(trail[0]);
        await rests(page);
        continue;
      }
      const here = await observe(page);
      await fresh.bringToFront();
      await fresh.goto("about:blank");
      await fresh.goto(page.url());
      if (!(await rests(fresh))) continue;
      assert.deepEqual(here, await observe(fresh));
      compared[here.state]++;
    } catch (error) {
      throw new Error(`Seed "${seed}", at ${name}, after:\n${trail.slice(-8).join("\n")}\n${error.message}`, { cause: error });
    }
  }
  return compared;
}
