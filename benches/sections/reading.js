// Reading a million and ten million records, natively and in the worker.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { newWorker, withPage } from "../lib/browser.js";
import { withNative } from "../lib/native.js";
import { FORMATS, writePackets } from "../lib/packets.js";
import { repeat } from "../lib/samples.js";
import { duration, figure, megabytes, table, times } from "../lib/table.js";

const LINK = "trace?source=trace(slot:10ms)";
/** The page reads no file that its link does not name. */
const LINK_IN_PAGE = "trace?source=trace(slot:10ms,file:given)";
/** Linear, with an allowance for caches and for the clock. */
const MOST_GROWTH = 13;
const MOST_BYTES = 500e6;

/**
 * @param {import("../lib/browser.js").Page} page
 * @param {string} format
 * @param {number} count
 */
async function read(page, format, count) {
  const folder = mkdtempSync(join(tmpdir(), "stairwave-"));
  try {
    const path = join(folder, `packets.${format}`);
    writePackets(path, format, count);
    const native = await withNative(
      async (process) => ({ ...(await process.run(LINK)), bytes: process.peakMemory() }),
      ["--threads", "1", "--trace", path],
    );
    assert.equal(native.scalars.count, count);
    const reader = await newWorker(page, [path]);
    const worker = { ...(await reader.run(LINK_IN_PAGE)), bytes: await reader.peakMemory() };
    return { format, count, size: statSync(path).size, native, worker };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** @returns {Promise<import("../lib/table.js").Result>} */
export async function reading() {
  const formats = Object.keys(FORMATS);
  const pairs = await withPage((page) =>
    repeat(formats.length, async (i) => [await read(page, formats[i], 1e6), await read(page, formats[i], 1e7)]),
  );
  const growth = Math.max(...pairs.flatMap(([a, b]) => [b.native.ms / a.native.ms, b.worker.ms / a.worker.ms]));
  const bytes = Math.max(...pairs.flat().flatMap(({ native, worker }) => [native.bytes || 0, worker.bytes]));
  const header = ["file", "records", "size", "native", "its memory", "worker", "its memory", "updates of progress"];
  const rows = pairs.flat().map(({ format, count, size, native, worker }) => [
    format,
    figure(count),
    megabytes(size),
    ...[native, worker].flatMap((run) => [duration(run.ms), megabytes(run.bytes)]),
    worker.updates,
  ]);
  return {
    verdicts: [
      {
        measure: "time to read 1e7 records against 1e6, at worst",
        target: `linear: at most ${MOST_GROWTH}×`,
        measured: times(growth),
        met: growth <= MOST_GROWTH,
      },
      { measure: "peak memory", target: megabytes(MOST_BYTES), measured: megabytes(bytes), met: bytes <= MOST_BYTES },
    ],
    details: [table(header, rows)],
  };
}
