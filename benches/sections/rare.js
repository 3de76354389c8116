// The work and time that simulation needs for rare overflows.
import { open, withPage } from "../lib/browser.js";
import { crossing, presets, withKeys } from "../lib/links.js";
import { withNative } from "../lib/native.js";
import { repeat } from "../lib/samples.js";
import { duration, figure, table } from "../lib/table.js";

/** The relative standard error to reach, and the half-width of its 95% interval. */
const ERROR = 0.05;
const PRECISION = 1.96 * ERROR;
/** About five seconds of one core. */
const BUDGET = 2.5e8;
const [COMMON, RARE] = [1e-3, 1e-12];
const MOST_WORK = 100;
const MOST_MS = 5000;

/** @typedef {import("../lib/native.js").Native} Native */
/** @typedef {{ name: string, link: string, key: string, guide: string }} Case `guide` is the formula's column. */

/** @returns {Case[]} */
function presetCases() {
  const all = [
    ...presets("gaussian").map((preset) => ({ ...preset, link: withKeys(preset.link, { kappa: null }), guide: "mva" })),
    ...presets("fluid").map((preset) => ({ ...preset, guide: "exact" })),
  ];
  return all.map((found) => ({ ...found, name: `\`${found.study}\`, ${found.name}`, key: "x" }));
}

/** @type {Case[]} */
const ON_OFF = ["exp(mean:5)", "weibull(shape:0.4,mean:5)", "pareto(alpha:1.5,mean:5)"].map((law) => ({
  name: `\`${law}\``,
  link: `loss-curve?on=${law}&off=exp(mean:10)&c=0.5&n=50`,
  key: "b",
  guide: "overflow",
}));

/**
 * Simulates the level at which the formula gives `chance`.
 * @param {Native} native
 * @param {Case} simulated
 * @param {number} chance
 */
async function simulate(native, { link: start, key, guide }, chance) {
  const level = await crossing(1e15, async (at) => {
    return Number((await native.run(withKeys(start, { [key]: at }))).columns[guide][0]) <= chance;
  });
  const link = withKeys(start, { [key]: level, simulate: 1, precision: PRECISION, budget: BUDGET });
  const { columns, scalars, ms } = await native.run(link);
  const [value, low, high] = ["", "_low", "_high"].map((end) => columns[`simulated${end}`]?.[0] ?? NaN);
  const error = (high - low) / 2 / value / 1.96;
  // A run has a least length, so its steps are scaled to those that would give exactly the error asked.
  const work = error <= ERROR ? Number(scalars.steps) * (error / ERROR) ** 2 : NaN;
  return { link, value, error, work, ms };
}

/**
 * @param {Native} native
 * @param {import("../lib/browser.js").Page} page
 * @param {Case} simulated
 */
async function compare(native, page, simulated) {
  const [common, rare] = [await simulate(native, simulated, COMMON), await simulate(native, simulated, RARE)];
  const ms = Number.isNaN(rare.work) ? NaN : (await open(page, rare.link)).ready;
  const ratio = rare.work / common.work;
  const reached = Number.isNaN(rare.work) ? "not reached" : figure(rare.value);
  return { ratio, ms, row: [simulated.name, figure(common.work), figure(rare.work), figure(ratio), reached, duration(ms)] };
}

/**
 * Goes down three decades at a time, until the budget no longer gives the error asked.
 * @param {Native} native
 * @param {Case} simulated
 */
async function reach(native, simulated) {
  let row = [simulated.name, "none", "", ""];
  for (const chance of [COMMON, 1e-6, 1e-9, RARE]) {
    const { value, work, ms } = await simulate(native, simulated, chance);
    if (Number.isNaN(work)) break;
    row = [simulated.name, figure(value), figure(work), duration(ms)];
  }
  return row;
}

/**
 * @param {string} measure
 * @param {string} target
 * @param {boolean[]} passes
 * @returns {import("../lib/table.js").Verdict}
 */
function verdict(measure, target, passes) {
  const measured = `${passes.filter(Boolean).length} of ${passes.length} presets`;
  return { measure, target, measured, met: passes.every(Boolean) };
}

/** @returns {Promise<import("../lib/table.js").Result>} */
export function rare() {
  return withNative(async (native) => {
    const cases = presetCases();
    const compared = await withPage((page) => repeat(cases.length, (place) => compare(native, page, cases[place])));
    const reached = await repeat(ON_OFF.length, (place) => reach(native, ON_OFF[place]));
    const header = ["preset", "steps at 1e-3", "steps at 1e-12", "ratio", "estimate", "in the page"];
    return {
      verdicts: [
        verdict(`5% at 1e-12 for at most ${MOST_WORK} times the work at 1e-3`, `at most ${MOST_WORK}×`, compared.map(({ ratio }) => ratio <= MOST_WORK)),
        verdict(`5% at 1e-12 within ${duration(MOST_MS)} in the page`, duration(MOST_MS), compared.map(({ ms }) => ms <= MOST_MS)),
      ],
      details: [
        table(header, compared.map(({ row }) => row)),
        table(["on time of 50 on/off sources", "rarest overflow reached at 5%", "steps", "natively"], reached),
      ],
    };
  }, []);
}
