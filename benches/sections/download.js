// What the browser fetches before the first chart.
import { gzipSync } from "node:zlib";
import { withPage } from "../lib/browser.js";
import { askedBeforeReport } from "../lib/probes.js";
import { sum } from "../lib/samples.js";
import { table } from "../lib/table.js";

const MOST = 700_000;
/** Smaller files are listed together. */
const LISTED = 5000;

/** @type {(bytes: number) => string} */
const kilobytes = (bytes) => `${Math.round(bytes / 1000)} kB`;

/** @param {string} address */
async function weigh(address) {
  const body = await (await fetch(address)).arrayBuffer();
  const name = new URL(address).pathname.slice(1).replace(/-[0-9a-f]{8,}/, "") || "index.html";
  return { name, size: gzipSync(body, { level: 9 }).length };
}

/** @param {string} link */
const filesOf = (link) => withPage(async (page) => Promise.all((await page.evaluate(askedBeforeReport)).map(weigh)), link);

/** @returns {Promise<import("../lib/table.js").Result>} */
export async function download() {
  const visits = [
    { name: "the first screen", files: await filesOf("") },
    { name: "a link to another study", files: await filesOf("gaussian") },
  ];
  const large = new Set(visits.flatMap(({ files }) => files.filter(({ size }) => size >= LISTED).map(({ name }) => name)));
  /** @type {(label: string, counts: (name: string) => boolean) => string[]} */
  const row = (label, counts) => [
    label,
    ...visits.map(({ files }) => kilobytes(sum(files.filter(({ name }) => counts(name)).map(({ size }) => size)))),
  ];
  const rows = [
    ...[...large].sort().map((file) => row(`\`${file}\``, (name) => name === file)),
    row("smaller files", (name) => !large.has(name)),
  ];
  const verdicts = visits.map(({ name, files }) => {
    const total = sum(files.map(({ size }) => size));
    return { measure: `gzipped download for ${name}`, target: kilobytes(MOST), measured: kilobytes(total), met: total <= MOST };
  });
  return { verdicts, details: [table(["file", ...visits.map(({ name }) => name)], rows)] };
}
