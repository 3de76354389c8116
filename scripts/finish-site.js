// Trunk's last step, run in its staging folder: makes the first download, names each file for its content, fills in
// the {{blanks}} of index.html, writes stairwave.html, and prints the sizes.
import { createHash } from "node:crypto";
import { readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { parse } from "node:path";
import { gzipSync } from "node:zlib";
import { transformSync } from "esbuild";
import { singleFile } from "../www/single-file.js";
import { makeFirstDownload } from "./first-download.js";

/** Browsers ask for these by name. */
const FIXED = ["404.html", "index.html", "service-worker.js"];

/** The oldest browsers that www/boot.js names. */
const BROWSERS = ["chrome109", "firefox114", "safari16.4"];

/** @type {(code: string, loader: "js" | "css") => string} */
const minified = (code, loader) => transformSync(code, { loader, minify: true, target: BROWSERS, charset: "utf8" }).code;

/**
 * The page, with its own style sheets and modules minified.
 * @param {string} page
 */
const withMinifiedCode = (page) =>
  page
    .replace(/(?<=<style[^>]*>).*?(?=<\/style>)/gs, (code) => minified(code, "css"))
    .replace(/(?<=<script type="module"[^>]*>).*?(?=<\/script>)/gs, (code) => minified(code, "js"));

/** @param {string | Buffer} content */
const sha256 = (content) => createHash("sha256").update(content).digest();

/** A file's name where another file refers to it: in an import, a link or the manifest's icons. */
const REFERENCE = /(?<=from "\.\/|href="|"src": ")[\w-]+\.\w+(?=")/g;

/** @type {Map<string, string>} */
const hashedNames = new Map();

/**
 * Renames `file` for its content, after the files that it refers to.
 * @param {string} file
 * @returns {string} The new name.
 */
function fingerprint(file) {
  const known = hashedNames.get(file);
  if (known) return known;
  const { name, ext } = parse(file);
  const content = [".js", ".json"].includes(ext) ? withHashedNames(readFileSync(file, "utf8")) : readFileSync(file);
  const hashed = `${name}-${sha256(content).toString("hex", 0, 8)}${ext}`;
  writeFileSync(hashed, content);
  rmSync(file);
  hashedNames.set(file, hashed);
  return hashed;
}

/** @param {string} text */
const withHashedNames = (text) => text.replace(REFERENCE, fingerprint);

/**
 * `trunk serve` adds a script that reloads the page, and fills in its address only as it serves
 * it. Here the script gets its final text, so that the policy can name its hash.
 * @param {string} page
 */
const withFixedReloader = (page) =>
  page
    .replace(/<script>(?=[^<]*__TRUNK_ADDRESS__)/, "<script data-hosted>")
    .replace("'{{__TRUNK_ADDRESS__}}'", "location.host")
    .replace("'{{__TRUNK_WS_BASE__}}'", "new URL('.', location.href).pathname");

/**
 * The sources by which a content security policy allows the page's own scripts.
 * @param {string} page
 */
function scriptHashes(page) {
  const scripts = page.matchAll(/<script(?! type="application\/json")[^>]*>(.*?)<\/script>/gs);
  // A browser hashes the text after it has made all line ends alike.
  return Array.from(scripts, ([, text]) => `'sha256-${sha256(text.replace(/\r\n?/g, "\n")).toString("base64")}'`);
}

/** @typedef {{ studies: string[], script: string, module: string }} Starter */

/**
 * @param {Record<string, string>} files
 * @param {Starter[]} starters
 */
function finishedPage(files, starters) {
  const page = withMinifiedCode(withFixedReloader(withHashedNames(readFileSync("index.html", "utf8"))));
  const icon = readFileSync(new URL("../www/icons/icon.svg", import.meta.url), "base64");
  return page
    .replace("{{script hashes}}", scriptHashes(page).join(" "))
    .replace("{{icon}}", `data:image/svg+xml;base64,${icon}`)
    .replace("{{files}}", JSON.stringify(files))
    .replace("{{starters}}", JSON.stringify(starters));
}

/**
 * @param {Record<string, string>} files
 * @param {Starter[]} starters
 */
function printSizes(files, starters) {
  /** @type {(what: string, ...names: string[]) => void} */
  const print = (what, ...names) => {
    const bytes = names.reduce((sum, name) => sum + gzipSync(readFileSync(name), { level: 9 }).length, 0);
    console.log(`${(bytes / 1000).toFixed(0).padStart(6)} kB gzipped: ${what}`);
  };
  const page = ["index.html", files["app.js"], files["app_bg.wasm"]];
  print("the page", ...page);
  starters.forEach(({ studies, script, module }) => print(`the page and the starter of ${studies[0]}`, ...page, script, module));
  print("the rest of the page", files["later.wasm"]);
  print("the worker with every study", files["worker_bg.wasm"]);
  print("the reader of files", files["reader_bg.wasm"]);
}

const { TRUNK_STAGING_DIR, STAIRWAVE_STARTERS } = process.env;
if (!TRUNK_STAGING_DIR) throw new Error("Trunk runs this script; use scripts/build");
process.chdir(TRUNK_STAGING_DIR);

const studiesByStarter = await makeFirstDownload(Boolean(STAIRWAVE_STARTERS));
for (const script of ["app", ...Object.keys(studiesByStarter)].map((name) => `${name}.js`)) {
  writeFileSync(script, minified(readFileSync(script, "utf8"), "js"));
}
// The list of files is what the offline copy keeps, and that has no use for a starter.
const names = readdirSync(".").filter((name) => !FIXED.includes(name) && !name.startsWith("starter-"));
const files = Object.fromEntries(names.sort().map((name) => [name, fingerprint(name)]));
const starters = Object.entries(studiesByStarter).map(([name, studies]) => ({
  studies,
  script: fingerprint(`${name}.js`),
  module: fingerprint(`${name}_bg.wasm`),
}));
const page = finishedPage(files, starters);
writeFileSync("index.html", page);
writeFileSync("stairwave.html", await singleFile(page, async (name) => new Blob([readFileSync(files[name])])));
printSizes(files, starters);
