// A static server whose files and faults a test can change, and the means to tell builds apart.
import { createHash } from "node:crypto";
import { readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { DIST } from "./harness.js";

const TYPES = { html: "text/html", js: "text/javascript", wasm: "application/wasm" };

/** In place of a file's content: the server never answers. */
export const HANG = Symbol("hang");

/** The built site, as each file's content by its name. The ES module's folder is no part of it. */
export function built() {
  const names = readdirSync(DIST).filter((name) => name !== "module");
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(DIST, name))]));
}

/** The hashed name of each file that the site's page lists. */
export const namesOf = (site) => JSON.parse(String(site["index.html"]).match(/id="stairwave-files">([^<]*)/)[1]);

/** The starters that the site's page lists. */
export const startersOf = (site) => JSON.parse(String(site["index.html"]).match(/id="stairwave-starters">([^<]*)/)[1]);

/** Another build of the site. Its page, its scripts and its modules each carry `letter`. */
export function build(letter) {
  const site = built();
  const names = namesOf(site);
  // Without starters, a first visit runs the same parts as a later one.
  let page = String(site["index.html"]).replace("<html", `<html data-build="${letter}"`).replace(/(?<=id="stairwave-starters">)[^<]*/, "[]");
  const script = `\nglobalThis.build = "${letter}";\n`;
  const customSection = Buffer.from([0, 7, 5, ...Buffer.from(`build${letter}`)]);
  const marks = ["app", "worker", "reader"].flatMap((name) => [[`${name}.js`, script], [`${name}_bg.wasm`, customSection]]);
  for (const [file, mark] of [...marks, ["later.wasm", customSection]]) {
    const content = Buffer.concat([site[names[file]], Buffer.from(mark)]);
    const name = file.replace(".", `-${createHash("sha256").update(content).digest("hex").slice(0, 16)}.`);
    delete site[names[file]];
    site[name] = content;
    page = page.replace(names[file], name);
  }
  return { ...site, "index.html": page };
}

/** Has the page note the letter in each module that it compiles, for `lettersOf`. */
export const watchModules = (page) =>
  page.addInitScript(() => {
    const compile = WebAssembly.compileStreaming;
    globalThis.moduleLetters = "";
    WebAssembly.compileStreaming = async (source) => {
      const module = await compile(source);
      const [section] = WebAssembly.Module.customSections(module, "build");
      globalThis.moduleLetters += new TextDecoder().decode(section);
      return module;
    };
  });

/** The letters of the six parts that are running. */
export async function lettersOf(page) {
  await page.waitForFunction(() => globalThis.moduleLetters.length >= 3);
  const own = await page.evaluate(() => document.documentElement.dataset.build + globalThis.build + globalThis.moduleLetters);
  return own + (await page.workers().at(-1).evaluate(() => globalThis.build));
}

/**
 * Serves each site of `sites` under its path until the test ends, and notes what is `asked`.
 * Every answer, even an error, may be cached for a day: the worst that a host does to an update.
 */
export async function deploy(test, sites, types = TYPES) {
  const asked = [];
  const server = createServer((request, response) => {
    const path = new URL(request.url, "http://localhost").pathname;
    const folder = path.replace(/[^/]*$/, "");
    const name = path.slice(folder.length) || "index.html";
    const content = sites[folder]?.[name];
    asked.push(folder + name);
    if (content === HANG) return;
    const type = types[name.split(".").at(-1)] ?? "application/octet-stream";
    response.writeHead(content === undefined ? 404 : 200, { "content-type": type, "cache-control": "max-age=86400" });
    response.end(content);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const stop = () => server.close().closeAllConnections();
  test.after(stop);
  return { origin: `http://127.0.0.1:${server.address().port}`, sites, asked, stop };
}
