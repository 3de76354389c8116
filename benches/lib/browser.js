// The built page and its worker, in Chromium.
import { launch, serve } from "../../tests/browser/site.js";
import { announceReports, markReady, startWorkers, timeInput, timeLink, wakeReader } from "./probes.js";
import { sum } from "./samples.js";

/** @typedef {import("playwright-core").Page} Page */

/**
 * Lends `use` the page in a new browser, once it has all its code.
 * @template T
 * @param {(page: Page) => Promise<T>} use
 * @param {string} link What it opens on.
 * @returns {Promise<T>}
 */
export async function withPage(use, link = "stairwave") {
  const [browser, site] = await Promise.all([launch(), serve()]);
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
    await page.addInitScript(announceReports);
    await page.addInitScript(markReady);
    await page.goto(site.url + (link && `#/${link}`));
    await page.waitForSelector('main[data-state="ready"]');
    // With service workers blocked, the page gives up on its offline copy after it has fetched the worker with every study.
    await page.waitForSelector("html[data-unkept]");
    return await use(page);
  } finally {
    site.close();
    await browser.close();
  }
}

/**
 * Opens `link`, which must differ in its numbers from the one on the page.
 * @param {Page} page
 * @param {string} link
 * @returns {Promise<import("./probes.js").Timing>}
 */
export async function open(page, link) {
  const timing = await page.evaluate(timeInput, { link });
  if (!timing) throw new Error(`the page did not compute ${link}`);
  return timing;
}

/**
 * A new worker beside the page's own, with a reader for its files.
 * @param {Page} page
 * @param {string[]} files
 */
export async function newWorker(page, files = []) {
  const input = await page.evaluateHandle(() => Object.assign(document.createElement("input"), { type: "file" }));
  await input.setInputFiles(files);
  const others = page.workers();
  const workers = await input.evaluateHandle(startWorkers);
  await workers.evaluate(wakeReader);
  await workers.evaluate(timeLink, "laws");
  const scopes = page.workers().filter((scope) => !others.includes(scope));
  if (scopes.length !== 2) throw new Error(`${scopes.length} workers started, and not a worker and a reader`);
  return {
    /** @param {string} link */
    run: (link) => workers.evaluate(timeLink, link),
    /** @type {() => Promise<number>} The size in bytes of the two WebAssembly memories, which never shrink. */
    peakMemory: async () => sum(await Promise.all(scopes.map((scope) => scope.evaluate("wasm_bindgen.initSync().memory.buffer.byteLength")))),
  };
}

/** @returns {Promise<string>} */
export async function browserVersion() {
  const browser = await launch();
  await browser.close();
  return browser.version();
}
