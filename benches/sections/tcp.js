// `tcp`: packets a second on one core, the wait for each preset's curve, and memory against the length of a run.
import { open, withPage } from "../lib/browser.js";
import { presets } from "../lib/links.js";
import { withNative } from "../lib/native.js";
import { timeInput } from "../lib/probes.js";
import { fastest, median, repeat } from "../lib/samples.js";
import { duration, figure, megabytes, table, times } from "../lib/table.js";

const LEAST_RATE = 4e6;
const LONG_RUN_MS = 2000;
const FIRST_CURVE_MS = 1000;
const MOST_GROWTH = 1.3;
const RUNS = 3;
const QUEUES = ["algorithm=cubic&queue=droptail", "algorithm=reno&queue=droptail", "algorithm=cubic&queue=codel"];

/** @typedef {import("../lib/browser.js").Page} Page */

/** @type {(keys: string, seconds: number, seed?: number) => string} One run of 100 flows at 1 Gbit/s, which one core makes. */
const oneRun = (keys, seconds, seed = 1) =>
  `tcp?${keys}&flows=100&link=1Gbit/s&rtt=60ms&buffer=500packets&runs=1&warmup=0s&duration=${seconds}s&seed=${seed}`;

/** @type {(page: Page, keys: string) => Promise<{ keys: string, packets: number, native: number, page: number }>} */
async function timeRun(page, keys) {
  const report = await withNative((native) => fastest(RUNS, () => native.run(oneRun(keys, 60))));
  // The page computes only what is new to it, so each run has another seed.
  const opened = await repeat(RUNS, (turn) => open(page, oneRun(keys, 60, turn + 1)));
  return { keys, packets: Number(report.scalars.simulated_packets), native: report.ms, page: median(opened.map(({ ready }) => ready)) };
}

/** @type {(page: Page, preset: import("../lib/links.js").Preset) => Promise<{ name: string, first: number, moved: number, ready: number }>} */
async function timePreset(page, { name, link }) {
  await open(page, "fluid?on=exp()&x=1");
  const { first, ready } = await page.evaluate(async (link) => {
    const start = performance.now();
    location.hash = `#/${link}`;
    const main = /** @type {HTMLElement} */ (document.querySelector("main"));
    /** @type {(holds: () => boolean) => Promise<number>} The time of the first frame in which it holds. */
    const when = async (holds) => {
      do await new Promise(requestAnimationFrame);
      while (!holds());
      return performance.now() - start;
    };
    // The finding speaks of packets only once every point has a value.
    const first = await when(() => /packets/i.test(main.querySelector(".finding")?.textContent ?? ""));
    return { first, ready: await when(() => main.dataset.state === "ready") };
  }, link);
  const moved = await page.evaluate(timeInput, { key: "ArrowRight" });
  return { name, first, moved: moved?.drawn ?? NaN, ready };
}

/** @type {(seconds: number) => Promise<number>} The peak memory of a process that makes one run. */
const memory = (seconds) =>
  withNative(async (native) => {
    await native.run(oneRun(QUEUES[0], seconds));
    return native.peakMemory();
  });

/** @returns {Promise<import("../lib/table.js").Result>} */
export async function tcp() {
  const list = presets("tcp");
  const [runs, timed] = await withPage(async (page) => [
    await repeat(QUEUES.length, (place) => timeRun(page, QUEUES[place])),
    await repeat(list.length, (place) => timePreset(page, list[place])),
  ], "laws");
  const [short, long] = [await memory(60), await memory(600)];

  /** @type {(packets: number, ms: number) => number} */
  const rate = (packets, ms) => (1000 * packets) / ms;
  /** @type {(rate: number) => string} */
  const millions = (rate) => `${(rate / 1e6).toFixed(1)} million`;
  const least = Math.min(...runs.map(({ packets, page }) => rate(packets, page)));
  const slowest = Math.max(...runs.map(({ page }) => page));
  const latest = Math.max(...timed.map(({ first }) => first));
  return {
    verdicts: [
      { measure: "packets a second on one core in the page", target: millions(LEAST_RATE), measured: millions(least), met: least >= LEAST_RATE },
      { measure: "100 flows at 1 Gbit/s for 60 s", target: duration(LONG_RUN_MS), measured: duration(slowest), met: slowest <= LONG_RUN_MS },
      { measure: "the first whole curve of the slowest preset", target: duration(FIRST_CURVE_MS), measured: duration(latest), met: latest <= FIRST_CURVE_MS },
      {
        measure: "memory of a run ten times as long",
        target: `at most ${times(MOST_GROWTH)}`,
        measured: `${megabytes(short)} to ${megabytes(long)}: ${times(long / short)}`,
        met: !(long / short > MOST_GROWTH),
      },
    ],
    details: [
      table(
        ["one run", "packets", "in the page", "natively", "ratio"],
        runs.map(({ keys, packets, page, native }) => [`\`${keys}\``, figure(packets), duration(page), duration(native), times(page / native)]),
      ),
      table(
        ["preset", "first whole curve", "all runs", "first picture after a slider's step"],
        timed.map(({ name, first, ready, moved }) => [name, duration(first), duration(ready), duration(moved)]),
      ),
    ],
  };
}
