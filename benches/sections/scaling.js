// How time and memory grow with ten times the points, the cutoff or the time to overflow.
import { crossing } from "../lib/links.js";
import { withNative } from "../lib/native.js";
import { fastest, repeat } from "../lib/samples.js";
import { duration, figure, megabytes, table, times } from "../lib/table.js";

/** The allowance for caches and for the clock. */
const SLACK = 1.3;
/** Growth in memory below this many bytes is the allocator's. */
const NOISE = 1e6;

/** @type {Record<string, (n: number) => number>} */
const ORDERS = { n: (n) => n, "n log n": (n) => n * Math.log(n), "log n": Math.log };

/**
 * @typedef {object} Case
 * @property {string} name The study, and what n counts.
 * @property {string} order A key of ORDERS.
 * @property {number} n The smaller size.
 * @property {(n: number) => string | Promise<string>} link
 */

/**
 * The link whose time to overflow is about n slots, for a `start` that ends with its swept key.
 * @param {string} start
 * @returns {(n: number) => Promise<string>}
 */
const overflowingAfter = (start) => (n) =>
  withNative(async (native) => {
    const last = await crossing(1e11, async (at) => Number((await native.run(`${start}=${at}`)).columns.time[0]) >= n);
    return `${start}=lin(${last / 2},${last},10)`;
  });

const ON_OFF = "off=exp(mean:10)&c=0.5&path=1";

/** @type {Case[]} */
const CASES = [
  { name: "`stairwave`, points", order: "n", n: 1e4, link: (n) => `stairwave?x=lin(1,${n},${n})` },
  { name: "`fluid`, points", order: "n", n: 1e4, link: (n) => `fluid?x=lin(1,5000,${n})` },
  { name: "`gaussian`, points", order: "n", n: 1e3, link: (n) => `gaussian?x=lin(1,2000,${n})` },
  { name: "`buffer`, points", order: "n", n: 100, link: (n) => `buffer?queue=mg1&law=tpt(1.4,phases:16)&rho=lin(0.1,0.9,${n})` },
  { name: "`acceptance`, points", order: "n", n: 100, link: (n) => `acceptance?on=pareto(1.5,352ms)&delay=lin(0,1s,${n})` },
  { name: "`stairwave`, cutoff", order: "n log n", n: 1e5, link: (n) => `stairwave?cutoff=${n}&x=lin(0,${3 * n},301)` },
  {
    name: "`loss-curve` with Pareto bursts, time to overflow",
    order: "log n",
    n: 1e5,
    link: overflowingAfter(`loss-curve?on=pareto(1.5,5)&${ON_OFF}&b`),
  },
  {
    name: "`loss-curve` with lognormal bursts, time to overflow",
    order: "log n",
    n: 1e5,
    link: overflowingAfter(`loss-curve?on=lognormal(1,5)&${ON_OFF}&b`),
  },
  {
    name: "`gaussian` with fGn, time to overflow",
    order: "log n",
    n: 1e5,
    link: overflowingAfter("gaussian?cov=fgn(var:1,hurst:0.8)&kappa=0.5&x"),
  },
];

/**
 * The time of `link`, and the memory that one run adds to an idle process.
 * @param {string} link
 */
function cost(link) {
  return withNative(async (native) => {
    const idle = native.peakMemory();
    await native.run(link);
    const bytes = Math.max(native.peakMemory() - idle, NOISE);
    return { bytes, ms: (await fastest(3, () => native.run(link))).ms };
  });
}

/** @param {Case} sized */
async function grow({ name, order, n, link }) {
  const [small, large] = [await cost(await link(n)), await cost(await link(10 * n))];
  const allowed = (SLACK * ORDERS[order](10 * n)) / ORDERS[order](n);
  const [time, memory] = [large.ms / small.ms, large.bytes / small.bytes];
  const met = time <= allowed && !(memory > allowed);
  const row = [
    name,
    figure(n),
    `${order}: ${times(allowed)}`,
    `${duration(small.ms)} to ${duration(large.ms)}: ${times(time)}`,
    `${megabytes(small.bytes)} to ${megabytes(large.bytes)}: ${times(memory)}`,
  ];
  return { met, row };
}

/** @returns {Promise<import("../lib/table.js").Result>} */
export async function scaling() {
  const grown = await repeat(CASES.length, (place) => grow(CASES[place]));
  const within = grown.filter(({ met }) => met).length;
  const header = ["study, and what n counts", "n", "order, and growth allowed", "time", "memory"];
  const verdict = {
    measure: "cases whose time and memory grow within the method's order",
    target: "time and memory within the method's order",
    measured: `${within} of ${CASES.length} cases`,
    met: within === CASES.length,
  };
  return { verdicts: [verdict], details: [table(header, grown.map(({ row }) => row))] };
}
