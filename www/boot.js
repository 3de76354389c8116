// Checks that the browser can run Stairwave, fetches the page's and the workers' code, and starts the page.

/** The smallest WebAssembly module with a SIMD instruction: a function that returns `i8x16.splat(0)`. */
const SIMD_PROBE = new Uint8Array([
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
]);

/** tests/browser/support.test.js holds the style sheets to these versions. */
const BROWSERS = "Stairwave runs in Chrome and Edge from version 109, Firefox from 114 and Safari from 16.4.";

/** A worker keeps its requests until its compiled module comes. Starting that puts its own handler in this one's place. */
const WORKER_START = `
const early = [];
onmessage = (event) => {
  if (!(event.data instanceof WebAssembly.Module)) return early.push(event);
  wasm_bindgen.initSync({ module: event.data });
  early.splice(0).forEach((request) => onmessage(request));
};`;

/** The addresses that open the study of src/bin/worker/starter.rs. */
const FIRST_SCREEN = /^#?\/?$|^#\/stairwave(\?|$)/;

/**
 * The address of each of this build's files. In stairwave.html it is a data URL of the gzipped file.
 * @type {Record<string, string>}
 */
const FILES = JSON.parse(document.getElementById("stairwave-files")?.textContent ?? "");

/** @param {string} name */
const isEmbedded = (name) => FILES[name].startsWith("data:");

/**
 * Gives the file as `type`, whatever the server calls it.
 * @param {string} name
 * @param {string} type
 */
async function download(name, type) {
  const response = await fetch(FILES[name]);
  if (!response.ok) throw new Error(`${FILES[name]} gave status ${response.status}`);
  // Browsers keep the compiled code of a module only if it comes from the server's own response.
  if (response.headers.get("content-type") === type) return response;
  const body = isEmbedded(name) ? response.body?.pipeThrough(new DecompressionStream("gzip")) : response.body;
  return new Response(body, { headers: { "content-type": type } });
}

/** @param {string} name */
const compile = (name) => WebAssembly.compileStreaming(download(name, "application/wasm"));

/**
 * Copies a script into memory, and gives the copy's address.
 * @param {string} name
 */
async function scriptInMemory(name, ending = "") {
  const type = "text/javascript";
  const script = await (await download(name, type)).text();
  return URL.createObjectURL(new Blob([script, ending], { type }));
}

/** @param {string} name */
const load = async (name) => import(isEmbedded(name) ? await scriptInMemory(name) : `./${FILES[name]}`);

/**
 * The workers of one program. Its code is fetched once, so that a new worker starts at once and needs no network.
 * @param {string} name
 */
async function program(name) {
  const script = await scriptInMemory(`${name}.js`, WORKER_START);
  /** @type {Promise<WebAssembly.Module> | undefined} */
  let compiling;
  const module = () =>
    (compiling ??= compile(`${name}_bg.wasm`).catch((error) => {
      compiling = undefined;
      throw error;
    }));
  const start = () => {
    const worker = new Worker(script);
    module().then(
      (compiled) => worker.postMessage(compiled),
      () => worker.dispatchEvent(new MessageEvent("message", { data: "Unfetched" })),
    );
    return worker;
  };
  return { module, start };
}

/** Waits for the first chart, so that other downloads do not slow it, but not for a long job. */
async function firstChart() {
  for (let tries = 0; tries < 20; tries++) {
    await new Promise((resolve) => setTimeout(resolve, 100));
    if (!document.querySelector('main[data-state="computing"]')) return;
  }
}

async function start() {
  const whole = program("worker");
  const first = FILES["starter.js"] && FIRST_SCREEN.test(location.hash) ? program("starter") : whole;
  const [module, page, everyStudy, firstStudy] = await Promise.all([
    compile("app_bg.wasm"),
    load("app.js"),
    whole,
    first,
    first.then((program) => program.module()),
    Reflect.get(globalThis, "stairwaveFiles").listed,
  ]);
  const stairwaveWorker = (mayBeStarter = false) => (mayBeStarter ? firstStudy : everyStudy).start();
  Object.assign(globalThis, { stairwaveWorker });
  await page.default({ module_or_path: module });
  document.getElementById("splash")?.remove();
  if (!FILES["offline.js"]) return;
  firstChart()
    // The offline copy then finds this code in the browser's cache.
    .then(() => Promise.allSettled([everyStudy.module()]))
    .then(() => load("offline.js"))
    .then(({ keepCopy }) => keepCopy(FILES))
    .then(
      () => announce("data-kept"),
      (error) => {
        console.info("Stairwave has kept no copy for offline use:", error);
        announce("data-unkept");
      },
    );
}

/**
 * Tells the page whether it opens with no network, by an attribute of the root element.
 * @param {string} attribute
 */
function announce(attribute) {
  document.documentElement.toggleAttribute(attribute, true);
  dispatchEvent(new Event("stairwave-offline"));
}

/** @param {string} text */
function explain(text) {
  const place = document.getElementById("splash-text");
  place?.setAttribute("role", "alert");
  place?.replaceChildren(text);
}

if (location.protocol === "file:" && !isEmbedded("app.js")) {
  explain("This page needs a web server. To run Stairwave from a folder, open stairwave.html, which lies beside it.");
} else if (typeof WebAssembly !== "object" || !WebAssembly.validate(SIMD_PROBE)) {
  explain(`Stairwave computes with WebAssembly SIMD, which this browser lacks or has switched off. ${BROWSERS}`);
} else if (!CSS.supports("(container-type: size) and (height: 1dvh)")) {
  explain(`This browser is too old to lay the page out. ${BROWSERS}`);
} else {
  start().catch((error) => explain(`Stairwave could not start: ${error.message}. Reload the page to try again.`));
}
