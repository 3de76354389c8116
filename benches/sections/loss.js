// The time that a plan takes for loss and for lateness, over its time for overflow.
import { withNative } from "../lib/native.js";
import { fastest, median, repeat } from "../lib/samples.js";
import { duration, table, times } from "../lib/table.js";

const MEASURES = ["overflow", "loss", "late"];
const RUNS = 3;
const MOST_RATIO = 2;

const CALLS = "source=onoff(peak:64kbit/s,on:352ms,off:650ms)";
/** Each plan's name and keys. All are refined to the default precision. */
const PLANS = [
  ["link for 100 videos at 1e-6", "target=1e-6"],
  ["link for 100 videos at 1e-12", "target=1e-12"],
  ["buffer for 20 LAN traces at 1e-4", "solve=buffer&source=trace(sample:lan)&sources=20&link=45Mbit/s&target=1e-4"],
  ["link for 100 calls at 1e-12", `${CALLS}&delay=50ms&target=1e-12`],
  ["share for 100 calls, near 1e-12", `solve=overflow&${CALLS}&link=3.3Mbit/s&delay=100ms`],
  ["calls on a link at 1e-9", `solve=sources&${CALLS}&link=4Mbit/s&delay=50ms&target=1e-9`],
  ["link for 100 fbm sources at 1e-9", "source=fbm(mean:1Mbit/s,sd:500kbit/s,hurst:0.8)&delay=20ms&target=1e-9"],
  ["link for 100 Pareto sources at 1e-6", "source=onoff(2Mbit/s,pareto(1.5,500ms),2s)&buffer=1MB&slot=250ms"],
];

/**
 * The milliseconds of one plan in each measure.
 * @param {import("../lib/native.js").Native} native
 * @param {string} keys
 * @returns {Promise<number[]>}
 */
function measure(native, keys) {
  return repeat(MEASURES.length, async (place) => {
    return (await fastest(RUNS, () => native.run(`plan?measure=${MEASURES[place]}&${keys}`))).ms;
  });
}

/** @returns {Promise<import("../lib/table.js").Result>} */
export function loss() {
  return withNative(async (native) => {
    const measured = await repeat(PLANS.length, (place) => measure(native, PLANS[place][1]));
    const ratios = measured.map(([overflow, lost]) => lost / overflow);
    const rows = measured.map(([overflow, ...others], place) => [
      PLANS[place][0],
      duration(overflow),
      ...others.map((ms) => times(ms / overflow)),
    ]);
    return {
      verdicts: [
        {
          measure: "time of a plan for loss, over that for overflow",
          target: `a median of at most ${MOST_RATIO}×`,
          measured: `${times(median(ratios))}, and ${times(Math.max(...ratios))} at worst`,
          met: median(ratios) <= MOST_RATIO,
        },
      ],
      details: [table(["plan", "overflow", "loss over it", "lateness over it"], rows)],
    };
  });
}
