// Taking and summing up repeated measurements.

/**
 * The results of `count` calls of `measure`, one after another.
 * @template T
 * @param {number} count
 * @param {(turn: number) => Promise<T>} measure
 * @returns {Promise<T[]>}
 */
export async function repeat(count, measure) {
  const results = [];
  for (let turn = 0; turn < count; turn++) results.push(await measure(turn));
  return results;
}

/**
 * The fastest of `count` runs: other work on the machine can only add time.
 * @template {{ ms: number }} T
 * @param {number} count
 * @param {() => Promise<T>} run
 * @returns {Promise<T>}
 */
export async function fastest(count, run) {
  return (await repeat(count, run)).reduce((best, next) => (next.ms < best.ms ? next : best));
}

/**
 * @param {number[]} values
 * @returns {number}
 */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** @type {(values: number[]) => number} */
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/**
 * The largest relative error of `values`. A missing value makes it NaN.
 * @param {(number | null)[]} values
 * @param {number[]} truth
 * @returns {number}
 */
export function worstError(values, truth) {
  return Math.max(...truth.map((right, i) => Math.abs(((values[i] ?? NaN) - right) / right)));
}
