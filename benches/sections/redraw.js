// From an input to the redrawn chart, for every preset.
import { open, withPage } from "../lib/browser.js";
import { presets, studies } from "../lib/links.js";
import { timeInput } from "../lib/probes.js";
import { median, repeat } from "../lib/samples.js";
import { duration, table } from "../lib/table.js";

const FRAME = 17;
const HEAVY = 100;
const MOVES = 5;

/** @typedef {import("../lib/links.js").Preset} Preset */
/** @typedef {Preset & import("../lib/probes.js").Timing} Timed */

/**
 * The target for `preset`, in milliseconds.
 * @param {Preset} preset
 */
function allowed({ study, link }) {
  const isHeavyTailed = /pareto|weibull|lognormal|pme|tpt/.test(link);
  return study.startsWith("buffer") || (["loss-curve", "acceptance"].includes(study) && isHeavyTailed) ? HEAVY : FRAME;
}

/**
 * The median times of a slider's moves, or those of opening the preset if it has no slider.
 * @param {import("../lib/browser.js").Page} page
 * @param {Preset} preset
 * @returns {Promise<Timed>}
 */
async function timePreset(page, preset) {
  // Neighbouring presets may differ only in their chart, which would compute nothing.
  await open(page, "fluid?on=exp()&x=1");
  const opening = await open(page, preset.link);
  const moves = await repeat(MOVES, (turn) => page.evaluate(timeInput, { key: turn % 2 ? "ArrowLeft" : "ArrowRight" }));
  const timings = moves.some(Boolean) ? moves.filter((move) => move !== null) : [opening];
  /** @param {keyof typeof opening} stage */
  const typical = (stage) => median(timings.map((timing) => timing[stage]));
  return { ...preset, answered: typical("answered"), drawn: typical("drawn"), ready: typical("ready") };
}

/**
 * @param {string} measure
 * @param {number} limit
 * @param {Timed[]} all
 * @returns {import("../lib/table.js").Verdict[]}
 */
function verdicts(measure, limit, all) {
  const ready = all.filter((preset) => allowed(preset) === limit).map((preset) => preset.ready);
  const within = ready.filter((ms) => ms <= limit).length;
  const target = `${limit} ms`;
  return [
    { measure: `${measure}: the median preset`, target, measured: duration(median(ready)), met: median(ready) <= limit },
    {
      measure: `${measure}: each preset`,
      target,
      measured: `${within} of ${ready.length}; the slowest ${duration(Math.max(...ready))}`,
      met: within === ready.length,
    },
  ];
}

/** @param {Timed[]} timed The presets of one study. */
function row(timed) {
  const slowest = timed.reduce((a, b) => (b.ready > a.ready ? b : a));
  return [
    `\`${slowest.study}\``,
    `${timed.filter((preset) => preset.ready <= allowed(preset)).length} of ${timed.length}`,
    duration(median(timed.map(({ answered }) => answered))),
    duration(median(timed.map(({ answered, drawn }) => drawn - answered))),
    duration(median(timed.map(({ drawn }) => drawn))),
    duration(median(timed.map(({ ready }) => ready))),
    `${slowest.name}: ${duration(slowest.ready)}`,
  ];
}

/** @returns {Promise<import("../lib/table.js").Result>} */
export async function redraw() {
  const lists = studies().map(presets);
  const timed = await withPage((page) =>
    repeat(lists.length, (study) => repeat(lists[study].length, (place) => timePreset(page, lists[study][place]))),
  );
  const header = ["study", "within target", "computing", "drawing", "first curve", "whole curve", "slowest preset"];
  return {
    verdicts: [
      ...verdicts("input to redrawn chart", FRAME, timed.flat()),
      ...verdicts("the same for heavy tails and `buffer` sweeps", HEAVY, timed.flat()),
    ],
    details: [table(header, timed.map(row))],
  };
}
