// A generated capture for replays: Poisson packets of random sizes, from 250 senders.
import { closeSync, openSync, writeSync } from "node:fs";

/** The mean rate in bit/s, from a packet of 791 B on average every 10 µs. */
export const MEAN_RATE = 632.8e6;
const MEAN_GAP = 10;
const CHUNK = 100_000;
/** The 32-bit words of a record: its header, and a packet that is cut to its IPv4 header. */
const WORDS = 9;
const RAW_IP = 101;

/**
 * @param {string} path
 * @param {number} count A multiple of 100,000.
 */
export function writeCapture(path, count) {
  let seed = 1;
  let micros = 0;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const file = openSync(path, "w");
  writeSync(file, Uint32Array.of(0xa1b2c3d4, 0x00040002, 0, 0, 20, RAW_IP));
  const words = new Uint32Array(WORDS * CHUNK);
  for (let first = 0; first < count; first += CHUNK) {
    for (let at = 0; at < words.length; at += WORDS) {
      micros -= MEAN_GAP * Math.log(random());
      const size = 64 + Math.floor(1455 * random());
      words[at] = 1.7e9 + Math.floor(micros / 1e6);
      words[at + 1] = micros % 1e6;
      words[at + 2] = 20;
      words[at + 3] = size;
      // UDP from 192.0.2.x to 198.51.100.1. The words are little-endian, and the header is not.
      words[at + 4] = 0x45 | ((size >> 8) << 16) | (size << 24);
      words[at + 6] = 0x1140;
      words[at + 7] = 0x0200c0 | ((1 + 250 * random()) << 24);
      words[at + 8] = 0x016433c6;
    }
    writeSync(file, words);
  }
  closeSync(file);
}
