// The acceptance curve against Appendix A of Mandjes and Boots (2004).
import { crossing } from "../lib/links.js";
import { command, withNative } from "../lib/native.js";
import { fastest, sum, worstError } from "../lib/samples.js";
import { duration, figure, table, times } from "../lib/table.js";

const POINTS = 100;
const LONGEST = 1e4;
/** The middles of four equal parts of the curve, which stand for them in the baseline's time. */
const SAMPLED = [12, 37, 62, 87];

// Voice on 45 Mbit/s, as a link and in slots.
const LINK =
  "acceptance?on=pareto(alpha:1.5,mean:352ms)&off=exp(mean:650ms)&peak=32kbit/s&link=45Mbit/s&packet=300B&target=1e-5";
const SLOT = 0.075;
const CAPACITY = 45e6 / 32e3;

/**
 * Appendix A at the sampled points, with its time for the whole curve.
 * @param {number[]} delays
 * @param {(place: number) => number[]} searched The first and last k to search at a point.
 */
function baseline(delays, searched) {
  const runs = SAMPLED.map((place) => {
    const buffer = (CAPACITY * delays[place]) / SLOT;
    return command("appendix-a", 1.5, 0.352 / SLOT, 0.65 / SLOT, CAPACITY, buffer, 1e-5, ...searched(place));
  });
  return { ms: (sum(runs.map(({ ms }) => ms)) * POINTS) / runs.length, sources: runs.map(({ text }) => Number(text)) };
}

/** @returns {Promise<import("../lib/table.js").Result>} */
export async function acceptance() {
  const { columns, ms } = await withNative(async (native) => {
    const last = await crossing(1e3, async (delay) => {
      return Number((await native.run(`${LINK}&delay=${delay}s`)).columns.time[0]) >= LONGEST;
    });
    return fastest(5, () => native.run(`${LINK}&delay=lin(${last / POINTS}s,${last}s,${POINTS})`));
  });
  const [delays, best] = [columns.delay.map(Number), columns.time.map(Number)];
  const searching = baseline(delays, () => [1, LONGEST]);
  const told = baseline(delays, (place) => [best[place], best[place]]);
  const ours = SAMPLED.map((place) => columns.sources[place]);
  /** @type {(name: string, run: typeof told) => string[]} */
  const row = (name, run) => [name, duration(run.ms), times(run.ms / ms), figure(worstError(ours, run.sources))];
  return {
    verdicts: [
      {
        measure: `\`acceptance\`, ${POINTS} points with k* to 1e4, against Appendix A`,
        target: "1,000× faster",
        measured: times(searching.ms / ms),
        met: searching.ms / ms >= 1000 && worstError(ours, searching.sources) < 1e-6,
      },
    ],
    details: [
      table(
        ["method", "time", "against ours", "relative difference in sources"],
        [
          ["ours", duration(ms), "", ""],
          row("Appendix A, searching k and θ", searching),
          row("Appendix A, given our k* and searching only θ", told),
        ],
      ),
    ],
  };
}
