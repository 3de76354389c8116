// `servers` on a log of requests, against Ciw.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { command, withNative } from "../lib/native.js";
import { ask, peer } from "../lib/peers.js";
import { fastest } from "../lib/samples.js";
import { duration, figure, table, times } from "../lib/table.js";

const REQUESTS = 300_000;
const SERVERS = 16;
/** They lie between the log's whole microseconds, where Ciw's floats would break ties by chance. */
const WAITS = [0, 0.1, 0.3, 1, 3, 10, 30].map((wait) => (wait + 5e-7).toFixed(7));
const ARRIVALS = "servers?arrivals=trace(duration:service_s)";
const LINK = `${ARRIVALS}&servers=${SERVERS}&wait=${WAITS.map((wait) => `${wait}s`).join(",")}`;
const LEAST_RATIO = 100;

/** @type {(path: string) => void} Writes requests that come at 8 a second, with rushes of 20, and take 1 s on average. */
function writeLog(path) {
  let [seed, now, isRush] = [1, 0, false];
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const rows = Array.from({ length: REQUESTS }, () => {
    if (random() < 0.005) isRush = !isRush;
    now -= Math.log(random()) / (isRush ? 20 : 8);
    return `${now.toFixed(6)},${(-Math.log(random())).toFixed(6)}\n`;
  });
  writeFileSync(path, `time_s,service_s\n${rows.join("")}`);
}

/** @type {(path: string) => Promise<import("../lib/table.js").Result>} */
async function race(path) {
  const options = ["--threads", "1", "--trace", path];
  const { report, search } = await withNative(
    async (native) => ({
      report: await fastest(5, () => native.run(LINK)),
      search: await fastest(3, () => native.run(`${ARRIVALS}&solve=servers&wait=1s`)),
    }),
    options,
  );
  const whole = await fastest(3, async () => command("run", LINK, ...options));
  /** @type {{ version: string, ms: number, readingMs: number, mean: number, longest: number, longer: number[] }} */
  const ciw = ask(process.env.PYTHON ?? "python3", [peer("pool.py"), path, SERVERS, ...WAITS]);

  const longer = report.columns.waiting.map((share) => Math.round(Number(share) * REQUESTS));
  assert.deepEqual(longer, ciw.longer, "the requests that exceed each wait");
  for (const [ours, theirs] of [[report.scalars.mean_wait, ciw.mean], [report.scalars.wait_max, ciw.longest]]) {
    assert.ok(Math.abs(Number(ours) / Number(theirs) - 1) < 1e-7, `Ciw has a wait of ${theirs}, and we ${ours}`);
  }

  const [ratio, ciwWhole] = [ciw.ms / report.ms, ciw.ms + ciw.readingMs];
  const measure = `a whole report on a log that has been read, against Ciw ${ciw.version}`;
  const rows = [
    ["once the log is read", duration(report.ms), duration(ciw.ms), times(ratio)],
    ["with reading it, and our process's start", duration(whole.ms), duration(ciwWhole), times(ciwWhole / whole.ms)],
  ];
  return {
    verdicts: [{ measure, target: `${LEAST_RATIO}×`, measured: times(ratio), met: ratio >= LEAST_RATIO }],
    details: [
      table([`${figure(REQUESTS)} requests at ${SERVERS} servers`, "ours", "Ciw", "ratio"], rows),
      `Both count the same requests over each of ${WAITS.length} waits, and agree on the mean and the longest wait to ` +
        `7 digits. Finding the servers that meet a target takes ${duration(search.ms)}.`,
    ],
  };
}

/** @returns {Promise<import("../lib/table.js").Result>} */
export async function servers() {
  const folder = mkdtempSync(join(tmpdir(), "stairwave-"));
  try {
    writeLog(join(folder, "requests.csv"));
    return await race(join(folder, "requests.csv"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
