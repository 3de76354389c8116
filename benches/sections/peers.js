// `fluid` and `buffer` against mpmath and line-solver.
import { withNative } from "../lib/native.js";
import { askPeers } from "../lib/peers.js";
import { fastest, worstError } from "../lib/samples.js";
import { duration, figure, table, times } from "../lib/table.js";

/** @typedef {import("../lib/table.js").Result} Result */

const HEADER = ["problem", "program", "time", "worst relative error"];

const QUEUES = [
  ["GI/M/1, 2 phases, 200 loads", "gim1-2", "queue=gim1&law=tpt(alpha:1.4,phases:2)&rho=lin(0.5,0.99,200)"],
  ["GI/M/1, 16 phases, 200 loads", "gim1-16", "queue=gim1&law=tpt(alpha:1.4,phases:16)&rho=lin(0.5,0.99,200)"],
  ["M/M/1/100, 5 loads", "mm1n", "queue=mg1n&law=exp()&rho=lin(0.8,1.2,5)"],
];

/**
 * Solves one problem with the command and with each peer.
 * @param {string} title
 * @param {string} problem Its name in benches/peers/measure.py.
 * @param {string} link
 * @param {[string, string]} names The columns of the points and of the answers.
 */
async function compare(title, problem, link, [points, answers]) {
  const { columns, ms } = await withNative((native) => fastest(30, () => native.run(link)));
  const { truth, peers } = askPeers(problem, columns[points]);
  const error = worstError(columns[answers], truth);
  const theirs = peers.map((peer) => ({ ...peer, ratio: peer.ms / ms, error: worstError(peer.values, truth) }));
  const rows = [
    [title, "ours", duration(ms), figure(error)],
    ...theirs.map((peer) => ["", `${peer.name} ${peer.version}`, duration(peer.ms), figure(peer.error)]),
  ];
  return { error, theirs, rows };
}

/**
 * @param {string} measure
 * @param {number} ratio
 * @param {number} least
 * @returns {import("../lib/table.js").Verdict}
 */
function faster(measure, ratio, least) {
  return { measure, target: `${least}× faster`, measured: times(ratio), met: ratio >= least };
}

/** @returns {Promise<Result>} */
export async function fluid() {
  const link = "fluid?on=pme(alpha:2)&off=exp()&up=1&down=1.25&x=lin(25,5000,200)";
  const { error, theirs, rows } = await compare("Table 1, 200 points", "fluid", link, ["x", "exact"]);
  const verdicts = theirs.flatMap((peer) => [
    faster(`\`fluid\` against ${peer.name}`, peer.ratio, peer.name === "mpmath" ? 100 : 10),
    {
      measure: `its error against ${peer.name}'s`,
      target: "smaller",
      measured: `${figure(error)} against ${figure(peer.error)}`,
      met: error < peer.error,
    },
  ]);
  return { verdicts, details: [table(HEADER, rows)] };
}

/** @returns {Promise<Result>} */
export async function buffer() {
  const verdicts = [];
  const rows = [];
  for (const [title, problem, query] of QUEUES) {
    const found = await compare(title, problem, `buffer?${query}&n=100`, ["rho", "overflow"]);
    verdicts.push(faster(`\`buffer\` against line-solver: ${title}`, found.theirs[0].ratio, 100));
    rows.push(...found.rows);
  }
  return { verdicts, details: [table(HEADER, rows)] };
}
