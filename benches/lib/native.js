// The release build of the command line.
import { execFileSync, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const BINARY = process.env.STAIRWAVE ?? fileURLToPath(new URL("../../target/release/stairwave", import.meta.url));

/**
 * @typedef {object} Report The command's JSON.
 * @property {Record<string, number | null>} scalars
 * @property {Record<string, (number | null)[]>} columns
 */

/**
 * Runs the command once.
 * @param {...(string | number)} args
 * @returns {{ text: string, ms: number }}
 */
export function command(...args) {
  const start = performance.now();
  const text = execFileSync(BINARY, args.map(String), { encoding: "utf8" });
  return { text, ms: performance.now() - start };
}

/** A running `stairwave run -`, so that no time includes the start of a process. */
class Batch {
  /** @param {string[]} options */
  constructor(options) {
    this.child = spawn(BINARY, ["run", "-", ...options], { stdio: ["pipe", "pipe", "ignore"] });
    this.lines = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
  }

  /**
   * The report of `link`, and the time from sending it to having all its JSON.
   * @param {string} link
   * @returns {Promise<Report & { ms: number }>}
   */
  async run(link) {
    const start = performance.now();
    this.child.stdin.write(`${link}\n`);
    const { value: line = '{"error":"the command ended"}' } = await this.lines.next();
    const ms = performance.now() - start;
    const report = JSON.parse(line);
    if (report.error) throw new Error(`${link}: ${report.error}`);
    return { ...report, ms };
  }

  /** The most resident memory so far, in bytes. It is NaN except on Linux. */
  peakMemory() {
    if (process.platform !== "linux") return NaN;
    return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${this.child.pid}/status`, "utf8"))?.[1]);
  }
}

/** @typedef {Batch} Native */

/**
 * Lends a new process to `use`. It has one core unless `options` are given.
 * @template T
 * @param {(native: Native) => Promise<T>} use
 * @param {string[]} options
 * @returns {Promise<T>}
 */
export async function withNative(use, options = ["--threads", "1"]) {
  const batch = new Batch(options);
  try {
    await batch.run("laws");
    return await use(batch);
  } finally {
    batch.child.kill();
  }
}
