// What the browser fetches before the first chart.
import { gzipSync } from "node:zlib";
import { withPage } from "../lib/browser.js";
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

/** @returns {Promise<import("../lib/table.js").Result>} */
export async function download() {
  /** @type {Set<string>} */
  const addresses = new Set();
  const files = await withPage(
    () => Promise.all([...addresses].filter((address) => address.startsWith("http")).map(weigh)),
    (page) => page.on("request", (request) => addresses.add(request.url())),
  );
  const total = sum(files.map(({ size }) => size));
  const large = files.filter(({ size }) => size >= LISTED).sort((a, b) => b.size - a.size);
  const rows = [
    ...large.map(({ name, size }) => [`\`${name}\``, kilobytes(size)]),
    [`${files.length - large.length} smaller files`, kilobytes(total - sum(large.map(({ size }) => size)))],
  ];
  const measure = "all that the first chart downloads, gzipped";
  return {
    verdicts: [{ measure, target: kilobytes(MOST), measured: kilobytes(total), met: total <= MOST }],
    details: [table(["file", "gzipped"], rows)],
  };
}
