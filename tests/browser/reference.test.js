// The reference cases in the real WebAssembly worker.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, opener, reaches, saved } from "./harness.js";

const open = opener();
const FOLDER = join(ROOT, "tests/reference");
const FILES = ["stairwave", "fluid", "buffer", "loss-curve", "acceptance", "acceptance-corners", "gaussian", "gaussian-simulated", "region"];
const CASES_PER_FILE = 8;

/** All the numbers of `link`, as Export gives them. */
async function numbersOf(page, link) {
  await page.evaluate((link) => (location.hash = `#/${link}`), link);
  await reaches(page);
  await page.getByRole("button", { name: "Export", exact: true }).click();
  const json = await saved(page, page.getByRole("button", { name: "All numbers as JSON" }));
  await page.keyboard.press("Escape");
  return JSON.parse(json);
}

for (const name of FILES) {
  test(name, async (t) => {
    const page = await open(t, "laws");
    await page.waitForSelector("html[data-kept]");
    const cases = readFileSync(join(FOLDER, `${name}.jsonl`), "utf8").trim().split("\n").map(JSON.parse);
    const stride = Math.ceil(cases.length / CASES_PER_FILE);
    for (const { link, rtol, atol = 0, columns = {}, scalars = {} } of cases.filter((_, i) => i % stride === 0)) {
      const report = await numbersOf(page, link);
      const pairs = [
        ...Object.entries(scalars).map(([name, want]) => [name, want, report.scalars[name]]),
        ...Object.entries(columns).flatMap(([name, wanted]) =>
          wanted.map((want, i) => [`${name}[${i}]`, want, report.columns[name][i]]),
        ),
      ];
      for (const [name, want, got] of pairs.filter(([, want]) => want !== null)) {
        assert.ok(Math.abs(got - want) <= rtol * Math.abs(want) + atol, `${link}: ${name} is ${got}, not ${want}`);
      }
    }
  });
}
