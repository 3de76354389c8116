// Planning a link for 100 copies of an hour of video, in the page.
import { open, withPage } from "../lib/browser.js";
import { withNative } from "../lib/native.js";
import { median, repeat } from "../lib/samples.js";
import { duration } from "../lib/table.js";

const LINK = "plan?solve=link&source=trace(sample:video)&sources=100&buffer=500kB&target=1e-6&simulate=1";

/**
 * @param {string} stage
 * @param {number} most
 * @param {number[]} timings
 * @returns {import("../lib/table.js").Verdict}
 */
function verdict(stage, most, timings) {
  const [measure, ms] = [`100 copies of an hour of video: ${stage}`, median(timings)];
  return { measure, target: duration(most), measured: duration(ms), met: ms <= most };
}

/** @returns {Promise<import("../lib/table.js").Result>} */
export async function video() {
  const timings = await repeat(3, () => withPage((page) => open(page, LINK), "laws"));
  const { columns, ms } = await withNative((native) => native.run(LINK), []);
  const [answer, low, high] = ["answer", "low", "high"].map((name) => (Number(columns[name][0]) / 1e6).toFixed(2));
  return {
    verdicts: [
      verdict("the bracket", 300, timings.map(({ drawn }) => drawn)),
      verdict("refined", 5000, timings.map(({ ready }) => ready)),
    ],
    details: [`The answer is ${answer} Mbit/s, from ${low} to ${high}. The command takes ${duration(ms)} on all cores.`],
  };
}
