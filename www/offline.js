// The page's side of offline use: has the service worker keep this build, and makes stairwave.html from the copy.
import { singleFile } from "./single-file.js";

/**
 * Returns once this build opens with no network, and fails if the browser keeps no copy.
 * @param {Record<string, string>} files The address of each of the build's files.
 */
export async function keepCopy(files) {
  // There is none over plain HTTP, or in some private windows.
  if (!navigator.serviceWorker) throw new Error("there is no service worker");
  const page = await keptPage(await activeWorker(), files);
  document.addEventListener("click", (event) => {
    const link = event.target;
    if (!(link instanceof HTMLAnchorElement) || link.getAttribute("href") !== "stairwave.html") return;
    event.preventDefault();
    packed(page, files).then(save, () => save(link.href));
  });
}

/**
 * `navigator.serviceWorker.ready` would not do: it may give the worker of another site in a folder above.
 * @returns {Promise<ServiceWorker>}
 */
async function activeWorker() {
  const { active, waiting, installing } = await navigator.serviceWorker.register("service-worker.js");
  if (active) return active;
  const worker = waiting ?? installing;
  return new Promise((resolve, reject) => {
    worker?.addEventListener("statechange", () => {
      if (worker.state === "activated") resolve(worker);
      if (worker.state === "redundant") reject(new Error("the service worker could not be installed"));
    });
  });
}

/**
 * @param {ServiceWorker} worker
 * @param {Record<string, string>} files
 * @returns {Promise<string>} The text of the page that the worker has kept, with all its files.
 */
function keptPage(worker, files) {
  return new Promise((resolve, reject) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => (data.page ? resolve(data.page) : reject(new Error(data.error)));
    worker.postMessage({ address: location.href, files: Object.values(files) }, [port2]);
  });
}

/**
 * Packing stairwave.html here spares every visitor a second download of the same code.
 * @param {string} page
 * @param {Record<string, string>} files
 * @returns {Promise<string>} The address of the file in memory.
 */
async function packed(page, files) {
  const text = await singleFile(page, async (name) => {
    const kept = await caches.match(files[name]);
    if (!kept) throw new Error(`${name} is no longer kept`);
    return kept.blob();
  });
  return URL.createObjectURL(new Blob([text], { type: "text/html" }));
}

/** @param {string} href */
function save(href) {
  Object.assign(document.createElement("a"), { href, download: "stairwave.html" }).click();
}
