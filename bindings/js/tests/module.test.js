// The ES module, as it is installed in the project that PROJECT names. scripts/test bindings sets that up.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { ROOT, launch, serve } from "../../../tests/browser/site.js";

/** @import * as Stairwave from "../index.d.ts" */

const PROJECT = process.env.PROJECT ?? assert.fail("run this with scripts/test bindings");
const ENTRY = pathToFileURL(createRequire(join(PROJECT, "package.json")).resolve("stairwave")).href;

/** @type {typeof Stairwave} */
const { run, svg, studies, StairwaveError } = await import(ENTRY);

/** With exponential times, P(B > x) = 0.9·exp(−x / 5). */
const MARKOV = "fluid?on=exp()&off=exp()&up=1&down=1.25";

/**
 * A line of tests/reference/, in which `null` is a value that is not known.
 * @typedef {object} Case
 * @property {string} link
 * @property {string} [trace]
 * @property {number} rtol
 * @property {number} [atol]
 * @property {Record<string, [number, number]>} [within]
 * @property {Stairwave.Report["scalars"]} [scalars]
 * @property {Stairwave.Report["columns"]} [columns]
 */

/** @type {(name: string) => Case[]} */
const cases = (name) =>
  readFileSync(join(ROOT, `tests/reference/${name}.jsonl`), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

/** @param {string} path */
const input = (path) => readFileSync(join(ROOT, "tests", path));

/** @type {(got: number | null, want: number, rtol: number, atol?: number, what?: string) => void} */
const close = (got, want, rtol, atol = 0, what = "") =>
  assert.ok(got !== null && Math.abs(got - want) <= rtol * Math.abs(want) + atol, `${what} is ${got}, not ${want}`);

/** @type {(report: Stairwave.Report, wanted: Case) => void} */
function check(report, { link, rtol, atol, within = {}, scalars = {}, columns = {} }) {
  const pairs = [
    ...Object.entries(scalars).map(([name, want]) => ({ name, want, got: report.scalars[name] })),
    ...Object.entries(columns).flatMap(([name, all]) => all.map((want, i) => ({ name, want, got: report.columns[name][i] }))),
  ];
  assert.ok(pairs.length > 0);
  for (const { name, want, got } of pairs) {
    const [relative, absolute] = within[name] ?? [rtol, atol];
    if (want !== null) close(got, want, relative, absolute, `${link}: ${name}`);
  }
}

test("links and files give the reference values", async () => {
  for (const wanted of ["stairwave", "fluid", "buffer", "gaussian", "replay", "bucket", "servers"].flatMap(cases)) {
    check(await run(wanted.link, { files: wanted.trace ? { file: input(wanted.trace) } : {} }), wanted);
  }
});

test("the report has the names and the numbers of the command line's JSON", async () => {
  const report = await run(`${MARKOV}&x=0,10`);
  assert.deepEqual(Object.keys(report), ["link", "finding", "scalars", "columns", "units", "notes", "warnings"]);
  assert.equal(report.scalars.eta, null);
  const lines = readFileSync(join(ROOT, "tests/released.jsonl"), "utf8").trim().split("\n");
  /** @type {Case[]} */
  const released = lines.map((line) => ({ rtol: 1e-6, ...JSON.parse(line) }));
  for (const { name } of await studies()) {
    const first = released.find(({ link, trace }) => link.startsWith(`${name}?`) && !trace) ?? assert.fail(name);
    check(await run(first.link), first);
  }
});

test("a file is bytes, a buffer, a blob or text, and takes the place of the default source", async () => {
  const [wanted] = cases("replay");
  const bytes = input("inputs/three-classes.csv");
  for (const content of [new Uint8Array(bytes).buffer, new Blob([bytes]), bytes.toString()]) {
    check(await run(wanted.link.replace("source=trace()&", ""), { files: { "a, (b).csv": content } }), wanted);
  }
  const files = { a: "time_s,length\n0,100\n1,100\n", b: "time_s,length\n0,50\n0.5,50\n1,50\n" };
  assert.equal((await run("replay", { files })).scalars.packets, 5);
});

test("a preset is named by a part or a number, and the link overrides it", async () => {
  const { presets } = (await studies()).find(({ name }) => name === "stairwave") ?? assert.fail();
  // Jelenković (1999), Example 2, whose load is in proportion to p.
  for (const preset of ["figure 4", 1 + presets.findIndex(({ name }) => name.includes("Figure 4"))]) {
    close((await run("stairwave?x=0&p=0.44", { preset })).scalars.rho, 0.47, 2e-4);
  }
});

test("simulations and maps meet the closed form", async () => {
  close((await run(`${MARKOV}&x=5&simulate=1&precision=0.05`)).columns.simulated[0], 0.9 / Math.E, 0.1);
  const { columns } = await run(`${MARKOV}&map=exact&mapx=x:0,5&mapy=down:1.25,2`);
  [0.9, 0.9 / Math.E, 0.75, 0.75 * Math.exp(-2.5)].forEach((want, i) => close(columns.exact[i], want, 1e-9));
});

test("a chart is drawn from a file, whose name stays text", async () => {
  const figure = await svg("replay?link=8Mbit/s", { files: { "<script>.csv": input("inputs/three-classes.csv") } });
  assert.match(figure, /^<svg[^]*<polyline/);
  assert.match(figure, /%3Cscript%3E|&lt;script&gt;/);
  assert.doesNotMatch(figure, /<script/);
});

test("bad input names its field and cause", async () => {
  /** @type {[any, any, string, RegExp, number?][]} */
  const faults = [
    ["stairwave?p=2", {}, "p", /^is 2; it must be/],
    ["buffer?law=exp()&law=pareto(0.5)", {}, "law", /alpha/, 1],
    ["stairwave", { preset: "Figure 20" }, "preset", /is not a preset/],
    ["trace?source=trace(file:a.csv)", {}, "source", /in the argument files$/],
    ["stairwave?x=0", { files: { a: "" } }, "files", /does not use a/],
    ["trace", { files: { a: [1, 2] } }, "files", /must be a Uint8Array/],
    ["trace", { files: new Map([["a", "1"]]) }, "files", /must be an object/],
    ["stairwave", { alpha: 2 }, "alpha", /is not an option/],
    [undefined, {}, "link", /must be a string/],
  ];
  for (const [link, options, field, cause, index = 0] of faults) {
    await assert.rejects(run(link, options), { constructor: StairwaveError, field, cause, index });
  }
  await assert.rejects(svg(`${MARKOV}&chart=none`), { field: "chart", message: /^chart: "none" is not a chart/ });
});

test("a run that is short of memory fails, and the next one works", () => {
  const script = `import { run } from "stairwave";
    const error = await run("trace", { files: { large: new Uint8Array(2 ** 27) } }).catch((error) => error);
    console.log(error.message, (await run("${MARKOV}&x=0")).columns.exact[0].toFixed(6));`;
  const flags = ["--wasm-max-mem-pages=1024", "--input-type=module", "--eval", script];
  assert.match(execFileSync("node", flags, { cwd: PROJECT, encoding: "utf8" }), /^link: ran out of memory.* 0\.900000$/m);
});

test("the manual's example runs, and passes a type checker", () => {
  const [, example] = readFileSync(join(ROOT, "docs/notebooks.md"), "utf8").match(/```js\n(.*?)```/s) ?? assert.fail();
  copyFileSync(join(ROOT, "tests/inputs/office.pcap"), join(PROJECT, "capture.pcap"));
  writeFileSync(join(PROJECT, "manual.js"), example);
  assert.match(execFileSync("node", ["manual.js"], { cwd: PROJECT, encoding: "utf8" }), /^0\.34086[^]*<svg[^]*'replay'/);

  writeFileSync(join(PROJECT, "typed.ts"), `${example}\n// @ts-expect-error\nreport.columns.exact[0].toFixed();\n`);
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2023", "--types", "node"];
  execFileSync("tsc", [...flags, "--typeRoots", join(ROOT, "node_modules/@types"), "typed.ts"], { cwd: PROJECT, stdio: "inherit" });
});

test("a browser gives the same report and chart as Node, also after a failed download", async (context) => {
  writeFileSync(join(PROJECT, "index.html"), "<!doctype html><title>A page of the user's</title>");
  const [site, browser] = await Promise.all([serve("/under/a/path/", PROJECT), launch()]);
  context.after(async () => {
    site.close();
    await browser.close();
  });
  const page = await browser.newPage();
  await page.route("**/*.wasm", (route) => route.abort(), { times: 1 });
  await page.goto(site.url);
  const [wanted] = cases("replay");
  const text = input("inputs/three-classes.csv").toString();
  const got = await page.evaluate(
    async ([url, link, text]) => {
      /** @type {typeof Stairwave} */
      const { run, svg } = await import(url);
      const options = { files: { "a.csv": new File([text], "a.csv") } };
      const failure = await run(link, options).catch(String);
      return { failure, report: await run(link, options), figure: await svg(link, options) };
    },
    [`${site.url}node_modules/stairwave/index.js`, wanted.link, text],
  );
  assert.match(String(got.failure), /fetch/);
  check(got.report, wanted);
  assert.deepEqual(got.report, await run(wanted.link, { files: { "a.csv": text } }));
  assert.equal(got.figure, await svg(wanted.link, { files: { "a.csv": text } }));
});
