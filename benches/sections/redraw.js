// From an input to the redrawn chart, for every preset.
import { open, withPage } from "../lib/browser.js";
import { presets, studies } from "../lib/links.js";
import { timeInput } from "../lib/probes.js";
import { median, repeat } from "../lib/samples.js";
import { duration, table } from "../lib/table.js";

const DRAWING = 3;
const FRAME = 17;
const WITHIN_FRAME = 0.95;
const HEAVY = 100;
const MOVES = 5;

/** These studies run packets or random numbers for their first curve, and `plan` reads whole traces. */
const SIMULATING = ["replay", "bucket", "plan", "packets", "paths"];

/** @typedef {import("../lib/links.js").Preset} Preset */
/** @typedef {Preset & import("../lib/probes.js").Timing & { slides: boolean }} Timed */

/** @type {(preset: Timed) => boolean} */
const isFormula = ({ study, link, slides }) => slides && !SIMULATING.includes(study) && !(study === "servers" && link.includes("trace("));

/** @param {Preset} preset */
function isHeavy({ study, link }) {
  const isHeavyTailed = /pareto|weibull|lognormal|pme|tpt/.test(link);
  return study.startsWith("buffer") || (["loss-curve", "acceptance"].includes(study) && isHeavyTailed);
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
  return { ...preset, slides: moves.some(Boolean), answered: typical("answered"), drawn: typical("drawn"), ready: typical("ready") };
}

/**
 * @param {Timed[]} all
 * @returns {import("../lib/table.js").Verdict[]}
 */
function verdicts(all) {
  const drawing = median(all.map(({ answered, drawn }) => drawn - answered));
  const firsts = all.filter(isFormula).map(({ drawn }) => drawn).sort((a, b) => a - b);
  const most = firsts[Math.ceil(WITHIN_FRAME * firsts.length) - 1];
  const within = firsts.filter((ms) => ms <= FRAME).length;
  const slowest = Math.max(...all.filter(isHeavy).map(({ ready }) => ready));
  return [
    { measure: "drawing a preset's chart, the median", target: duration(DRAWING), measured: duration(drawing), met: drawing <= DRAWING },
    {
      measure: "slider to first curve, for 95% of the presets that do not simulate",
      target: duration(FRAME),
      measured: `${duration(most)}; ${within} of ${firsts.length} take at most a frame of ${FRAME} ms`,
      met: most <= FRAME,
    },
    { measure: "slider to whole curve, the slowest heavy preset", target: duration(HEAVY), measured: duration(slowest), met: slowest <= HEAVY },
  ];
}

/** @param {Timed[]} timed The presets of one study. */
function row(timed) {
  const slowest = timed.reduce((a, b) => (b.ready > a.ready ? b : a));
  return [
    `\`${slowest.study}\``,
    timed.length,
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
  const header = ["study", "presets", "computing", "drawing", "first curve", "whole curve", "slowest preset"];
  return { verdicts: verdicts(timed.flat()), details: [table(header, timed.map(row))] };
}
