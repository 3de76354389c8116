// The exact tail and the loss of sources with exponential times on a shared link.
import { withNative } from "../lib/native.js";
import { fastest } from "../lib/samples.js";
import { duration, table } from "../lib/table.js";

const TARGET_MS = 100;
const CALLS = "fluid-mux?given=link&on=exp(mean:0.352)&off=exp(mean:0.65)";
const VIDEO = "on=exp(mean:2)&off=exp(mean:8)";

/** Each case's name and keys. The verdict is on the slower of the first two. */
const CASES = [
  ["1,000 like sources, load 0.92", "sources=1000&link=380"],
  ["1,000 like sources, load 0.998", "sources=1000&link=352"],
  ["10,000 like sources, load 0.98", "sources=10000&link=3600"],
  ["two classes, 155 states", `sources=30&peak=1&${VIDEO}&sources=4&peak=6&link=28`],
  ["two classes, 1,000 states", `sources=39&peak=1&${VIDEO}&sources=24&peak=2&link=33`],
];

/** @returns {Promise<import("../lib/table.js").Result>} */
export async function mux() {
  const spent = await withNative(async (native) => {
    const all = [];
    for (const [name, keys] of CASES) {
      const { columns, ms } = await fastest(5, () => native.run(`${CALLS}&${keys}`));
      if (![...columns.exact, ...columns.loss].every(Boolean)) throw new Error(`${name}: a value is missing`);
      all.push(ms);
    }
    return all;
  });
  const ms = Math.max(spent[0], spent[1]);
  return {
    verdicts: [
      {
        measure: "`fluid-mux`, exact tail and loss of 1,000 like sources at 201 levels",
        target: `within ${duration(TARGET_MS)}`,
        measured: duration(ms),
        met: ms <= TARGET_MS,
      },
    ],
    details: [
      table(
        ["sources", "tail and loss at 201 levels"],
        CASES.map(([name], place) => [name, duration(spent[place])]),
      ),
    ],
  };
}
