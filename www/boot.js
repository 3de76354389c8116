// Checks that the browser can run Stairwave, fetches the page's and the worker's code, and starts the page.

/** The smallest WebAssembly module with a SIMD instruction: a function that returns `i8x16.splat(0)`. */
const SIMD_PROBE = new Uint8Array([
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
]);

/** A worker's first message is its compiled module. Starting that puts its own handler in this one's place. */
const WORKER_START = "\nonmessage = ({ data }) => wasm_bindgen.initSync({ module: data });";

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

/** Fetches the worker's code once, so that a new worker starts at once and needs no network. */
async function workerFactory() {
  const [module, script] = await Promise.all([compile("worker_bg.wasm"), scriptInMemory("worker.js", WORKER_START)]);
  return () => {
    const worker = new Worker(script);
    worker.postMessage(module);
    return worker;
  };
}

async function start() {
  const [newWorker, module, page] = await Promise.all([workerFactory(), compile("app_bg.wasm"), load("app.js")]);
  Object.assign(globalThis, { stairwaveWorker: newWorker });
  await page.default({ module_or_path: module });
  document.getElementById("splash")?.remove();
  if (!FILES["offline.js"]) return;
  load("offline.js")
    .then(({ keepCopy }) => keepCopy(FILES))
    .catch((error) => console.info("Stairwave has kept no copy for offline use:", error));
}

/** @param {string} text */
function explain(text) {
  const place = document.getElementById("splash-text");
  place?.setAttribute("role", "alert");
  place?.replaceChildren(text);
}

if (location.protocol === "file:" && !isEmbedded("app.js")) {
  explain("This page needs a web server. To run Stairwave from a folder, open stairwave.html, which lies beside it.");
} else if (typeof WebAssembly === "object" && WebAssembly.validate(SIMD_PROBE)) {
  start().catch((error) => explain(`Stairwave could not start: ${error.message}. Reload the page to try again.`));
} else {
  explain(
    "Stairwave computes with WebAssembly SIMD, which this browser lacks or has switched off. " +
      "It runs in Chrome and Edge from version 97, Firefox from 114 and Safari from 16.4.",
  );
}
