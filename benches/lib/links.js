// The presets, as the command's help lists them, and changing their links.
import { command } from "./native.js";

/** @typedef {{ study: string, name: string, link: string }} Preset */

/** @returns {string[]} The studies that can do without a simulation. The other, `tcp`, has a section of its own. */
export function studies() {
  const list = command("help").text.split("Studies:\n")[1].split("\n\n")[0];
  return list.split("\n").map((line) => line.trim().split(" ")[0]).filter((study) => study !== "tcp");
}

/**
 * The presets of `study`, with their simulations switched off.
 * @param {string} study
 * @returns {Preset[]}
 */
export function presets(study) {
  const [keys, list] = command("help", study).text.split("Presets:\n");
  return [...list.matchAll(/^ +\d+\. (.+?): .*\n +'(.*)'$/gm)].map(([, name, link]) => ({
    study,
    name,
    link: keys.includes("\n  simulate ") ? withKeys(link, { simulate: 0 }) : link,
  }));
}

/**
 * `link` with each of `keys` given once. A value of `null` keeps the key's first value.
 * @param {string} link
 * @param {Record<string, string | number | null>} keys
 * @returns {string}
 */
export function withKeys(link, keys) {
  const [study, query = ""] = link.split("?");
  const pairs = query.split("&").map((pair) => pair.split("="));
  const changed = Object.entries(keys).map(([key, value]) => [key, value ?? pairs.find(([name]) => name === key)?.[1]]);
  const all = [...pairs.filter(([key]) => !(key in keys)), ...changed];
  return `${study}?${all.map((pair) => pair.join("=")).join("&")}`;
}

/**
 * The point between 1e-3 and `most` at which `isPast` becomes true, to four digits.
 * @param {number} most
 * @param {(point: number) => Promise<boolean>} isPast
 * @returns {Promise<number>}
 */
export async function crossing(most, isPast) {
  let [low, high] = [1e-3, 1e-3];
  while (high < most && !(await isPast(high))) [low, high] = [high, Math.min(4 * high, most)];
  while (high / low > 1.0001) {
    const middle = Math.sqrt(low * high);
    if (await isPast(middle)) high = middle;
    else low = middle;
  }
  return Number(high.toPrecision(4));
}
