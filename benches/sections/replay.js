// `replay` against a plain C loop and ns.py, in the page under a slider and a zoom, and on a hundred million packets.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { withPage } from "../lib/browser.js";
import { MEAN_RATE, writeCapture } from "../lib/capture.js";
import { withNative } from "../lib/native.js";
import { ask, peer } from "../lib/peers.js";
import { timeInput } from "../lib/probes.js";
import { fastest, median, repeat, sum } from "../lib/samples.js";
import { duration, figure, megabytes, table, times } from "../lib/table.js";

/** A load of 0.95. The odd rate keeps departures off the capture's whole microseconds, where the peers break ties by chance. */
const LINK = Math.round(MEAN_RATE / 0.95);
const BUFFER = 32_000;
const NSPY_PACKETS = 200_000;
const MOST_MS = 100;
const MOST_BYTES = 500e6;

/** @type {(runs: number) => string} The link that replays the same setting so many times. */
const linkOf = (runs) => `replay?link=${LINK}bit/s&buffer=${Array(runs).fill(`${BUFFER}B`).join(",")}`;

/**
 * Lends `use` a capture of `count` packets, and the folder that holds it.
 * @template T
 * @param {number} count
 * @param {(path: string, folder: string) => Promise<T>} use
 * @returns {Promise<T>}
 */
async function withCapture(count, use) {
  const folder = mkdtempSync(join(tmpdir(), "stairwave-"));
  try {
    writeCapture(join(folder, "packets.pcap"), count);
    return await use(join(folder, "packets.pcap"), folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * The millions of packets a second of one run, of ours and of each peer.
 * @param {string} path
 * @param {string} folder
 * @param {number} count
 */
async function race(path, folder, count) {
  const [few, many] = [2, 12];
  const { ms, whole, dropped } = await withNative(
    async (native) => {
      const dropped = (await native.run(linkOf(1))).scalars.dropped;
      const [whole, short, long] = await repeat(3, (i) => fastest(3, () => native.run(linkOf([1, few, many][i]))));
      return { ms: (long.ms - short.ms) / (many - few), whole: whole.ms, dropped };
    },
    ["--threads", "1", "--trace", path],
  );
  execFileSync(process.env.CC ?? "cc", ["-O2", "-o", join(folder, "fifo"), peer("fifo.c")]);
  const plain = ask(join(folder, "fifo"), [path, LINK, BUFFER]);
  assert.ok(Math.abs(plain.dropped / Number(dropped) - 1) < 1e-3, `the C loop drops ${plain.dropped}, and we ${dropped}`);
  const nspy = ask(process.env.PYTHON ?? "python3", [peer("port.py"), path, LINK, BUFFER, NSPY_PACKETS]);
  return { ours: count / ms / 1e3, plain: count / plain.ms / 1e3, nspy: NSPY_PACKETS / nspy.ms / 1e3, version: nspy.version, whole };
}

/**
 * Gives the capture to the page, and times steps of the link's slider and of the zoom.
 * @param {string} path
 * @param {number} count
 * @param {number} steps
 */
function inPage(path, count, steps) {
  return withPage(async (page) => {
    const start = performance.now();
    await page.getByLabel("Choose a file").setInputFiles(path);
    await page.getByText(`of ${count.toLocaleString("en-US")}`).first().waitFor({ timeout: 300_000 });
    const verdict = performance.now() - start;
    await page.waitForSelector('main[data-state="ready"]', { timeout: 300_000 });
    /** @type {(control: string, keys: string[]) => Promise<{ drawn: number, ready: number }>} */
    const press = async (control, keys) => {
      const all = await repeat(steps, (turn) => page.evaluate(timeInput, { control, key: keys[turn % keys.length] }));
      return { drawn: median(all.map((one) => one?.drawn ?? NaN)), ready: median(all.map((one) => one?.ready ?? NaN)) };
    };
    const slider = await press('[aria-label="Link rate slider"]', ["ArrowLeft", "ArrowRight"]);
    const zoom = await press("canvas", ["+"]);
    const memories = page.workers().map((scope) => scope.evaluate("wasm_bindgen.initSync().memory.buffer.byteLength"));
    return { count, verdict, slider, zoom, bytes: sum((await Promise.all(memories)).map(Number)) };
  }, linkOf(1));
}

/** @type {(path: string) => Promise<void>} Fails unless the page refuses the capture in words, and keeps it. */
const refuse = (path) =>
  withPage(async (page) => {
    await page.getByLabel("Choose a file").setInputFiles(path);
    await page.getByRole("alert").getByText("the page holds at most").waitFor({ timeout: 300_000 });
    assert.match(page.url(), /file:packets\.pcap.*buffer=32000B/);
  }, linkOf(1));

/** @type {(path: string) => Promise<{ ms: number, bytes: number, packets: number | null }>} */
const stream = (path) =>
  withNative(
    async (native) => {
      const { ms, scalars } = await native.run(linkOf(1));
      return { ms, bytes: native.peakMemory(), packets: scalars.packets };
    },
    ["--threads", "1", "--trace", path],
  );

/** @returns {Promise<import("../lib/table.js").Result>} */
export async function replay() {
  const million = await withCapture(1e6, (path) => inPage(path, 1e6, 9));
  const [speed, tenMillion] = await withCapture(1e7, async (path, folder) => {
    return /** @type {const} */ ([await race(path, folder, 1e7), await inPage(path, 1e7, 3)]);
  });
  await withCapture(2.1e7, refuse);
  const streamed = await withCapture(1e8, stream);
  assert.equal(streamed.packets, 1e8);

  /** @type {(measure: string, ms: number) => import("../lib/table.js").Verdict} */
  const quick = (measure, ms) => ({ measure, target: duration(MOST_MS), measured: duration(ms), met: ms <= MOST_MS });
  const [ofPlain, ofNspy] = [speed.ours / speed.plain, speed.ours / speed.nspy];
  const verdicts = [
    { measure: "packets a second, with percentiles, against a plain C loop", target: "a third", measured: figure(ofPlain), met: ofPlain >= 1 / 3 },
    { measure: `the same against ns.py ${speed.version}`, target: "100×", measured: times(ofNspy), met: ofNspy >= 100 },
    quick("a slider's step to the new verdict and timeline, at 1e6 packets", million.slider.drawn),
    quick("a zoom's step to the timeline computed afresh, at 1e6 packets", million.zoom.drawn),
    { measure: "the command's memory at 1e8 packets", target: megabytes(MOST_BYTES), measured: megabytes(streamed.bytes), met: streamed.bytes <= MOST_BYTES },
  ];
  const rows = [million, tenMillion].map(({ count, verdict, slider, zoom, bytes }) => [
    figure(count),
    ...[verdict, slider.drawn, slider.ready, zoom.drawn].map(duration),
    megabytes(bytes),
  ]);
  const details = [
    table(["packets in the page", "file to verdict", "slider to verdict", "to the advice too", "zoom", "workers' memory"], rows),
    `One run sends ${figure(speed.ours)} million packets a second, the C loop ${figure(speed.plain)} million and ns.py ` +
      `${figure(speed.nspy)} million. A whole report, whose advice takes two searches, takes ${duration(speed.whole)} at ` +
      `1e7 packets once the file is read, and ${duration(streamed.ms)} at 1e8 with the reading.`,
  ];
  return { verdicts, details };
}
