// Checks that the browser can run Stairwave, fetches the page's and the worker's code, and starts the page.

/** The smallest WebAssembly module with a SIMD instruction: a function that returns `i8x16.splat(0)`. */
const SIMD_PROBE = new Uint8Array([
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
]);

/** A worker's first message is its compiled module. Starting that puts its own handler in this one's place. */
const WORKER_START = "\nonmessage = ({ data }) => wasm_bindgen.initSync({ module: data });";

/**
 * @param {string} address
 * @returns {Promise<Response>}
 */
async function download(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address} gave status ${response.status}`);
  return response;
}

/**
 * Fetches the worker's code once, so that a new worker starts at once and needs no network.
 * @returns {Promise<() => Worker>}
 */
async function workerFactory() {
  const [script, module] = await Promise.all([
    download("worker.js").then((response) => response.text()),
    download("worker_bg.wasm").then(async (response) => WebAssembly.compile(await response.arrayBuffer())),
  ]);
  const address = URL.createObjectURL(new Blob([script, WORKER_START], { type: "text/javascript" }));
  return () => {
    const worker = new Worker(address);
    worker.postMessage(module);
    return worker;
  };
}

/** @returns {Promise<void>} */
async function start() {
  const { app = "", wasm = "" } = document.getElementById("boot")?.dataset ?? {};
  const [newWorker, page, code] = await Promise.all([workerFactory(), import(app), download(wasm)]);
  Object.assign(globalThis, { stairwaveWorker: newWorker });
  await page.default({ module_or_path: code });
  document.getElementById("splash")?.remove();
}

/** @param {string} text */
function explain(text) {
  const place = document.getElementById("splash-text");
  place?.setAttribute("role", "alert");
  place?.replaceChildren(text);
}

if (typeof WebAssembly === "object" && WebAssembly.validate(SIMD_PROBE)) {
  start().catch((error) => explain(`Stairwave could not start: ${error.message}. Reload the page to try again.`));
} else {
  explain(
    "Stairwave computes with WebAssembly SIMD, which this browser lacks or has switched off. " +
      "It runs in Chrome and Edge from version 96, Firefox from 114 and Safari from 16.4.",
  );
}
