// Every preset in the worker and natively.
import { newWorker, withPage } from "../lib/browser.js";
import { presets, studies } from "../lib/links.js";
import { withNative } from "../lib/native.js";
import { fastest, repeat, sum } from "../lib/samples.js";
import { duration, table, times } from "../lib/table.js";

const MOST = 1.5;
const RUNS = 3;
/** Below this many milliseconds a preset, the time is mostly that of passing the report on. */
const COMPUTES = 2;

/** @returns {Promise<import("../lib/table.js").Result>} */
export async function wasm() {
  const names = studies();
  const timed = await withPage(async (page) => {
    const worker = await newWorker(page);
    return withNative((native) =>
      repeat(names.length, async (place) => {
        const list = presets(names[place]);
        const total = { study: names[place], count: list.length, native: 0, worker: 0 };
        for (const { link } of list) {
          total.native += (await fastest(RUNS, () => native.run(link))).ms;
          total.worker += (await fastest(RUNS, () => worker.run(link))).ms;
        }
        return total;
      }),
    );
  });
  const whole = sum(timed.map(({ worker }) => worker)) / sum(timed.map(({ native }) => native));
  const ratios = timed.filter(({ native, count }) => native >= COMPUTES * count).map((t) => t.worker / t.native);
  const within = ratios.filter((ratio) => ratio <= MOST).length;
  const target = `at most ${MOST}×`;
  const rows = timed.map(({ study, count, native, worker }) => [
    `\`${study}\``,
    count,
    duration(native / count),
    duration(worker / count),
    times(worker / native),
  ]);
  return {
    verdicts: [
      { measure: "wasm against native, all presets together", target, measured: times(whole), met: whole <= MOST },
      {
        measure: `studies within ${MOST} times native, of those that take ${COMPUTES} ms or more natively`,
        target,
        measured: `${within} of ${ratios.length}; the worst ${times(Math.max(...ratios))}`,
        met: within === ratios.length,
      },
    ],
    details: [table(["study", "presets", "native, mean", "worker, mean", "ratio"], rows)],
  };
}
