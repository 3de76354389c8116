// Checks that the browser can run Stairwave, fetches the page's and the workers' code, and starts the page.

/** The smallest WebAssembly module with a SIMD instruction: a function that returns `i8x16.splat(0)`. */
const SIMD_PROBE = new Uint8Array([
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
]);

/** tests/browser/support.test.js holds the style sheets to these versions. */
const BROWSERS = "Stairwave runs in Chrome and Edge from version 109, Firefox from 114 and Safari from 16.4.";

/** A worker's first message is its compiled module. Starting that puts its own handler in this one's place. */
const WORKER_START = "\nonmessage = (event) => wasm_bindgen.initSync({ module: event.data });";

/** The study that an address opens, and the keys that ask for a map, which no starter makes. */
const STUDY = /^#?\/?([\w-]*)/;
const MAP = /[?&]map[xy]?=/;

/**
 * The address of each of this build's files. In stairwave.html it is a data URL of the gzipped file.
 * @type {Record<string, string>}
 */
const FILES = JSON.parse(document.getElementById("stairwave-files")?.textContent ?? "");

/**
 * The small workers for a first chart, each with one family of studies. See src/bin/worker/starter.rs.
 * @type {{ studies: string[], script: string, module: string }[]}
 */
const STARTERS = JSON.parse(document.getElementById("stairwave-starters")?.textContent ?? "[]");

/** @param {string} address */
const isEmbedded = (address) => address.startsWith("data:");

/**
 * Gives the file as `type`, whatever the server calls it.
 * @param {string} address
 * @param {string} type
 */
async function download(address, type) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address} gave status ${response.status}`);
  // Browsers keep the compiled code of a module only if it comes from the server's own response.
  if (response.headers.get("content-type") === type) return response;
  const body = isEmbedded(address) ? response.body?.pipeThrough(new DecompressionStream("gzip")) : response.body;
  return new Response(body, { headers: { "content-type": type } });
}

/** @param {string} address */
const compile = (address) => WebAssembly.compileStreaming(download(address, "application/wasm"));

/**
 * Copies a script into memory, and gives the copy's address.
 * @param {string} address
 */
async function scriptInMemory(address, ending = "") {
  const type = "text/javascript";
  const script = await (await download(address, type)).text();
  return URL.createObjectURL(new Blob([script, ending], { type }));
}

/** @param {string} address */
const load = async (address) => import(isEmbedded(address) ? await scriptInMemory(address) : `./${address}`);

/**
 * What the page uses of a worker.
 * @typedef {Pick<Worker, "onmessage" | "onmessageerror" | "onerror" | "terminate"> & { postMessage(message: unknown): void }} Handle
 */

/**
 * Stands for a worker whose code is still on its way, and says so if that never comes.
 * @param {Promise<Worker>} started
 * @returns {Handle}
 */
function standIn(started) {
  const whenStarted = (/** @type {(worker: Worker) => void} */ act) => void started.then(act, () => {});
  /** @type {Handle} */
  const handle = {
    onmessage: null,
    onmessageerror: null,
    onerror: null,
    postMessage: (message) => whenStarted((worker) => worker.postMessage(message)),
    terminate: () => whenStarted((worker) => worker.terminate()),
  };
  const pass = (/** @type {string} */ name) => (/** @type {Event} */ event) => Reflect.get(handle, name)?.(event);
  started.then(
    (worker) => ["onmessage", "onmessageerror", "onerror"].forEach((name) => Reflect.set(worker, name, pass(name))),
    () => pass("onmessage")(new MessageEvent("message", { data: "Unfetched" })),
  );
  return handle;
}

/**
 * The workers of one program. Its code is fetched when it is first asked for, and then kept, so that a new worker
 * starts at once and needs no network.
 * @param {{ script: string, module: string }} addresses
 */
function program(addresses) {
  /** @type {Promise<[string, WebAssembly.Module]> | undefined} */
  let fetching;
  /** @type {[string, WebAssembly.Module] | undefined} */
  let fetched;
  const code = () =>
    (fetching ??= Promise.all([scriptInMemory(addresses.script, WORKER_START), compile(addresses.module)]).then(
      (code) => (fetched = code),
      (error) => {
        fetching = undefined;
        throw error;
      },
    ));
  const run = (/** @type {[string, WebAssembly.Module]} */ [script, module]) => {
    const worker = new Worker(script);
    worker.postMessage(module);
    return worker;
  };
  return { code, isHere: () => Boolean(fetched), start: () => (fetched ? run(fetched) : standIn(code().then(run))) };
}

/** Waits for the first chart, so that other downloads do not slow it, but not for a long job. */
async function firstChart() {
  for (let tries = 0; tries < 20; tries++) {
    await new Promise((resolve) => setTimeout(resolve, 100));
    if (!document.querySelector('main[data-state="computing"]')) return;
  }
}

/** @param {string} name */
const listed = (name) => program({ script: FILES[`${name}.js`], module: FILES[`${name}_bg.wasm`] });

/** The starter for the address, unless all the code is on this device already. */
function chooseStarter() {
  if (navigator.serviceWorker?.controller || MAP.test(location.hash)) return undefined;
  const named = location.hash.match(STUDY)?.[1].toLowerCase() ?? "";
  const study = ["", "start"].includes(named) ? "stairwave" : named;
  return STARTERS.find(({ studies }) => studies.includes(study));
}

/**
 * What src/bin/app/later.rs calls for the second part of the page. That part shares the first one's memory and table,
 * and the first is told how it went through a function of that table.
 * @param {() => WebAssembly.Exports} exportsOfPage
 */
const laterLoader = (exportsOfPage) => ({
  /** @type {(callback: number, context: number) => Promise<void>} */
  async __wasm_split_load_later(callback, context) {
    const joined = compile(FILES["later.wasm"]).then((module) => WebAssembly.instantiate(module, { __wasm_split: exportsOfPage() }));
    const [{ status }] = await Promise.allSettled([joined]);
    const table = /** @type {WebAssembly.Table} */ (exportsOfPage().__indirect_function_table);
    table.get(callback)(context, status === "fulfilled");
  },
});

async function start() {
  const [worker, chosen] = [listed("worker"), chooseStarter()];
  const starter = chosen ? program(chosen) : worker;
  Object.assign(globalThis, { stairwaveLater: laterLoader(() => page.initSync()) });
  const [module, page] = await Promise.all([
    compile(FILES["app_bg.wasm"]),
    load(FILES["app.js"]),
    starter.code().catch(worker.code),
    Reflect.get(globalThis, "stairwaveFiles").listed,
  ]);
  const programs = { starter, worker, reader: listed("reader") };
  const stairwaveWorker = (/** @type {keyof typeof programs} */ name = "worker") => programs[name].start();
  // The worker with every study is the faster, so it takes over once it is here.
  const stairwaveStarts = (/** @type {string} */ study) => Boolean(chosen?.studies.includes(study)) && !worker.isHere();
  Object.assign(globalThis, { stairwaveWorker, stairwaveStarts });
  await page.default({ module_or_path: module });
  document.getElementById("splash")?.remove();
  await firstChart();
  dispatchEvent(new Event("stairwave-idle"));
  if (!FILES["offline.js"]) return;
  // The offline copy then finds this code in the browser's cache.
  Promise.allSettled([worker.code()])
    .then(() => load(FILES["offline.js"]))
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

if (location.protocol === "file:" && !isEmbedded(FILES["app.js"])) {
  explain("This page needs a web server. To run Stairwave from a folder, open stairwave.html, which lies beside it.");
} else if (typeof WebAssembly !== "object" || !WebAssembly.validate(SIMD_PROBE)) {
  explain(`Stairwave computes with WebAssembly SIMD, which this browser lacks or has switched off. ${BROWSERS}`);
} else if (!CSS.supports("(container-type: size) and (height: 1dvh)")) {
  explain(`This browser is too old to lay the page out. ${BROWSERS}`);
} else {
  start().catch((error) => explain(`Stairwave could not start: ${error.message}. Reload the page to try again.`));
}
