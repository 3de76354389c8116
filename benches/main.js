// Runs the sections that are named, or all, and prints their results as Markdown. scripts/bench calls it.
import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { browserVersion } from "./lib/browser.js";
import { markdown, scorecard } from "./lib/table.js";
import { acceptance } from "./sections/acceptance.js";
import { download } from "./sections/download.js";
import { loss } from "./sections/loss.js";
import { buffer, fluid } from "./sections/peers.js";
import { mux } from "./sections/mux.js";
import { rare } from "./sections/rare.js";
import { reading } from "./sections/reading.js";
import { redraw } from "./sections/redraw.js";
import { replay } from "./sections/replay.js";
import { scaling } from "./sections/scaling.js";
import { servers } from "./sections/servers.js";
import { tcp } from "./sections/tcp.js";
import { video } from "./sections/video.js";
import { wasm } from "./sections/wasm.js";

/** @type {Record<string, () => Promise<import("./lib/table.js").Result>>} */
const SECTIONS = {
  redraw,
  acceptance,
  fluid,
  mux,
  buffer,
  wasm,
  download,
  scaling,
  rare,
  loss,
  video,
  reading,
  replay,
  servers,
  tcp,
};
const PAGE = new URL("../docs/performance.md", import.meta.url);

/**
 * Puts `text` under the page's `heading`, in place of all up to the next heading.
 * @param {string} heading
 * @param {string} text
 */
function replace(heading, text) {
  const parts = readFileSync(PAGE, "utf8").split(/^(?=##+ )/m);
  const place = parts.findIndex((part) => part.startsWith(`${heading}\n`));
  parts[place < 0 ? parts.length : place] = `${heading}\n\n${text}`;
  writeFileSync(PAGE, `${parts.map((part) => part.trim()).join("\n\n")}\n`);
}

const args = process.argv.slice(2);
const named = args.filter((arg) => arg !== "--write");
const unknown = named.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) {
  console.error(`error: no section '${unknown}'; choose from ${Object.keys(SECTIONS).join(", ")}`);
  process.exit(2);
}

/** @type {typeof replace} */
function publish(heading, text) {
  console.log(`${heading}\n\n${text}\n`);
  if (args.includes("--write")) replace(heading, text);
}

const machine = `${availableParallelism()} cores of ${cpus()[0].model.trim()} (${process.platform})`;
publish("## Results", `Measured by \`scripts/bench\` on ${machine}, with Chromium ${await browserVersion()}.`);
for (const name of named.length ? named : Object.keys(SECTIONS)) {
  console.error(`==> [${Math.round(process.uptime())} s] ${name}`);
  try {
    const result = await SECTIONS[name]();
    publish(`### ${name}`, markdown(result));
    console.log(`${scorecard(result)}\n`);
  } catch (error) {
    console.error(`error: ${name} failed:`, error);
    process.exitCode = 1;
  }
}
