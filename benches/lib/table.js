// Results as Markdown.

/**
 * @typedef {object} Verdict One target, and how it fared.
 * @property {string} measure
 * @property {string} target
 * @property {string} measured
 * @property {boolean} met
 */

/**
 * @typedef {object} Result What a section found.
 * @property {Verdict[]} verdicts
 * @property {string[]} details Paragraphs of Markdown.
 */

/**
 * @param {string[]} header
 * @param {(string | number)[][]} rows
 * @returns {string}
 */
export function table(header, rows) {
  /** @param {(string | number)[]} cells */
  const line = (cells) => `| ${cells.join(" | ")} |`;
  return [line(header), `|${"---|".repeat(header.length)}`, ...rows.map(line)].join("\n");
}

/**
 * The figures of `result`, as docs/performance.md has them.
 * @param {Result} result
 * @returns {string}
 */
export function markdown({ verdicts, details }) {
  return [table(["measure", "measured"], verdicts.map(({ measure, measured }) => [measure, measured])), ...details].join("\n\n");
}

/**
 * How the figures of `result` stand against their targets, for whoever ran it.
 * @param {Result} result
 * @returns {string}
 */
export function scorecard({ verdicts }) {
  return verdicts.map(({ measure, target, met }) => `${met ? "met   " : "MISSED"}  ${measure} (target: ${target})`).join("\n");
}

/**
 * `value` to two significant digits, or three from 100 to 1000.
 * @param {number} value
 * @returns {string}
 */
export function figure(value) {
  if (!Number.isFinite(value)) return "–";
  if (value !== 0 && (value < 1e-3 || value >= 1e6)) return value.toExponential(1).replace("+", "");
  return Number(value.toPrecision(value >= 100 && value < 1000 ? 3 : 2)).toLocaleString("en-US", {
    maximumFractionDigits: 4,
  });
}

/** @type {(ms: number) => string} */
export const duration = (ms) => (ms >= 1000 ? `${figure(ms / 1000)} s` : Number.isNaN(ms) ? "–" : `${figure(ms)} ms`);

/** @type {(bytes: number) => string} */
export const megabytes = (bytes) => (Number.isNaN(bytes) ? "–" : `${figure(bytes / 1e6)} MB`);

/** @type {(ratio: number) => string} */
export const times = (ratio) => (Number.isFinite(ratio) ? `${figure(ratio)}×` : "–");
