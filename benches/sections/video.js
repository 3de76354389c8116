// Planning a link for 100 copies of an hour of video, in the page.
import { open, withPage } from "../lib/browser.js";
import { withKeys } from "../lib/links.js";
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
  const links = [LINK, withKeys(LINK, { sources: 101 })];
  const timings = await repeat(3, () => withPage((page) => repeat(2, (turn) => open(page, links[turn])), "laws"));
  const { columns, ms } = await withNative((native) => native.run(LINK), []);
  const [answer, low, high] = ["answer", "low", "high"].map((name) => (Number(columns[name][0]) / 1e6).toFixed(2));
  return {
    verdicts: [
      verdict("the first bracket", 300, timings.map(([first]) => first.drawn)),
      verdict("the bracket after a change", 300, timings.map(([, next]) => next.drawn)),
      verdict("refined", 5000, timings.map(([first]) => first.ready)),
    ],
    details: [`The answer is ${answer} Mbit/s, from ${low} to ${high}. The command takes ${duration(ms)} on all cores.`],
  };
}
