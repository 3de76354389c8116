// Generated packet files.
import { closeSync, openSync, writeSync } from "node:fs";

/** Every file covers this many microseconds, so that only its number of records varies. */
const SPAN = 100e6;
const CHUNK = 10_000;

/** @typedef {{ micros: number, size: number }} Packet */

/** @type {(words: number[]) => Uint8Array} */
const bytesOf = (words) => new Uint8Array(Uint32Array.from(words).buffer);

/** @type {Record<string, { header: Uint8Array, encode: (packets: Packet[]) => Uint8Array }>} */
export const FORMATS = {
  csv: {
    header: Buffer.from("Time,Length\n"),
    encode: (packets) => Buffer.from(packets.map(({ micros, size }) => `${(micros / 1e6).toFixed(6)},${size}\n`).join("")),
  },
  // Ethernet frames, cut to their first 16 bytes.
  pcap: {
    header: bytesOf([0xa1b2c3d4, 0x00040002, 0, 0, 16, 1]),
    encode(packets) {
      const words = new Uint32Array(8 * packets.length);
      packets.forEach(({ micros, size }, i) => words.set([1.7e9 + micros / 1e6, micros % 1e6, 16, size], 8 * i));
      return new Uint8Array(words.buffer);
    },
  },
};

/**
 * Writes `count` packets of random sizes, each at a random place in its own even share of the time.
 * @param {string} path
 * @param {string} format A key of FORMATS.
 * @param {number} count A multiple of 10,000.
 */
export function writePackets(path, format, count) {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const file = openSync(path, "w");
  writeSync(file, FORMATS[format].header);
  for (let first = 0; first < count; first += CHUNK) {
    const packets = Array.from({ length: CHUNK }, (_, i) => ({
      micros: Math.floor(((first + i + random()) * SPAN) / count),
      size: 64 + Math.floor(1455 * random()),
    }));
    writeSync(file, FORMATS[format].encode(packets));
  }
  closeSync(file);
}
