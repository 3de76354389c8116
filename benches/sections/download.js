// What a first visit fetches before its first chart is whole.
import { gzipSync } from "node:zlib";
import { withPage } from "../lib/browser.js";
import { studies } from "../lib/links.js";
import { askedUntilReady } from "../lib/probes.js";
import { repeat, sum } from "../lib/samples.js";
import { duration, table } from "../lib/table.js";

const MOST_AT_DOOR = 685_000;
const MOST = 800_000;

/** @type {(bytes: number) => string} */
const kilobytes = (bytes) => `${Math.round(bytes / 1000)} kB`;

/** @param {string} address */
const weigh = async (address) => gzipSync(await (await fetch(address)).arrayBuffer(), { level: 9 }).length;

/** @param {string} link */
const visit = (link) =>
  withPage(async (page) => {
    const { addresses, ms } = await page.evaluate(askedUntilReady);
    const starter = addresses.map((address) => address.match(/starter-([a-z-]+)_bg/)?.[1]).find(Boolean) ?? "none";
    return { link, starter, ms, bytes: sum(await Promise.all(addresses.map(weigh))) };
  }, link);

/** @returns {Promise<import("../lib/table.js").Result>} */
export async function download() {
  const names = [...studies(), "tcp"];
  const [door, visits] = [await visit(""), await repeat(names.length, (place) => visit(names[place]))];
  const largest = visits.reduce((a, b) => (b.bytes > a.bytes ? b : a));
  const rows = [...new Set(visits.map(({ starter }) => starter))].map((family) => {
    const own = visits.filter(({ starter }) => starter === family);
    const [bytes, ms] = [own.map(({ bytes }) => bytes), own.map(({ ms }) => ms)].map((all) => Math.max(...all));
    return [own.map(({ link }) => `\`${link}\``).join(", "), kilobytes(bytes), duration(ms)];
  });
  return {
    verdicts: [
      { measure: "gzipped download at the bare address", target: kilobytes(MOST_AT_DOOR), measured: kilobytes(door.bytes), met: door.bytes <= MOST_AT_DOOR },
      { measure: "the largest by a link to a study", target: kilobytes(MOST), measured: kilobytes(largest.bytes), met: largest.bytes <= MOST },
    ],
    details: [table(["studies of one starter", "download", "time to the chart, from this machine"], rows)],
  };
}
