// The programs that we compare with.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** @type {(name: string) => string} The path of a file in benches/peers/. */
export const peer = (name) => fileURLToPath(new URL(`../peers/${name}`, import.meta.url));

/** @type {(program: string, args: (string | number)[]) => any} The JSON that a program prints. */
export const ask = (program, args) => JSON.parse(execFileSync(program, args.map(String), { encoding: "utf8" }));

/**
 * @typedef {object} Comparison
 * @property {number[]} truth The values at 40 digits, rounded.
 * @property {{ name: string, version: string, ms: number, values: number[] }[]} peers
 */

/**
 * Has the peers solve `problem`, one of those in measure.py, at each of `points`.
 * @param {string} problem
 * @param {(number | null)[]} points
 * @returns {Comparison}
 */
export function askPeers(problem, points) {
  // One core each, as our own side has.
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  const args = [peer("measure.py"), problem, ...points.map(String)];
  return JSON.parse(execFileSync(process.env.PYTHON ?? "python3", args, { encoding: "utf8", env }));
}
