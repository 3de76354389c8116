// The reference cases in the real WebAssembly worker.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, opener } from "./harness.js";

const open = opener();
const FOLDER = join(ROOT, "tests/reference");
const FILES = ["stairwave", "fluid", "buffer", "loss-curve", "acceptance", "gaussian", "gaussian-simulated", "region"];
const CASES_PER_FILE = 8;

function runInWorker(link) {
  return new Promise((resolve, reject) => {
    const worker = globalThis.stairwaveWorker();
    worker.onerror = (event) => reject(new Error(event.message));
    worker.onmessage = ({ data }) => {
      if (data.Round) worker.postMessage({ Work: [link, data.Round[2]] });
      if (data.Worked) worker.postMessage({ Merge: data.Worked });
      if (!data.Done) return;
      worker.terminate();
      resolve(data.Done);
    };
    worker.postMessage({ Run: link });
  });
}

for (const name of FILES) {
  test(name, async (t) => {
    const page = await open(t);
    const cases = readFileSync(join(FOLDER, `${name}.jsonl`), "utf8").trim().split("\n").map(JSON.parse);
    const stride = Math.ceil(cases.length / CASES_PER_FILE);
    for (const { link, rtol, atol = 0, columns = {}, scalars = {} } of cases.filter((_, i) => i % stride === 0)) {
      const { Ok: report, Err: error } = await page.evaluate(runInWorker, link);
      assert.ok(report, `${link}: ${JSON.stringify(error)}`);
      const named = (list, name) => list.find(({ heading }) => heading.name === name);
      const pairs = [
        ...Object.entries(scalars).map(([name, want]) => [name, want, named(report.scalars, name).value]),
        ...Object.entries(columns).flatMap(([name, wanted]) =>
          wanted.map((want, i) => [`${name}[${i}]`, want, named(report.columns, name).values[i]]),
        ),
      ];
      for (const [name, want, got] of pairs.filter(([, want]) => want !== null)) {
        assert.ok(Math.abs(got - want) <= rtol * Math.abs(want) + atol, `${link}: ${name} is ${got}, not ${want}`);
      }
    }
  });
}
