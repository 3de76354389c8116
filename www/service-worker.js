// Keeps a whole build for use with no network, and replaces it only by another whole build.
//
// The page lists its build's files, each named for its content. So this script is the same for all
// builds, and the worker that is already running can fetch a new one during the reload that finds it.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

const FOLDER = worker.registration.scope;
const PAGE = `${FOLDER}index.html`;

/** Caches belong to the origin, which may hold several copies of Stairwave. */
const CACHE = `stairwave ${FOLDER}`;

/** How long a visit waits, in milliseconds, before it opens the kept build. The download goes on. */
const PATIENCE = { page: 4000, files: 10_000 };

/** The start of a file's SHA-256, which scripts/finish-site.js puts in its name. */
const HASH = /(?<=-)[0-9a-f]{16}(?=\.\w+$)/;

/** @typedef {{ page: string, headers: Headers, files: string[] }} Build */

worker.addEventListener("install", () => worker.skipWaiting());
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener("fetch", (event) => {
  const { method, mode, url } = event.request;
  const address = url.replace(/[?#].*/, "");
  if (method !== "GET") return;
  if (mode === "navigate" && [FOLDER, PAGE].some((start) => address.startsWith(`${start}%23`))) {
    // A mail program has escaped the # of a link.
    event.respondWith(Response.redirect(url.replace("%23", "#")));
  } else if (mode === "navigate" && (address === FOLDER || address === PAGE)) {
    event.respondWith(visit(event));
  } else if (HASH.test(address)) {
    event.respondWith(keptFile(address).then((kept) => kept ?? fetch(event.request)));
  }
});

// A page that has started asks for its build to be kept: see www/offline.js.
worker.addEventListener("message", (event) => {
  const reply = keepRunning(event.data.address, event.data.files).then(
    ({ page }) => ({ page }),
    (error) => ({ error: String(error) }),
  );
  event.waitUntil(reply.then((message) => event.ports[0].postMessage(message)));
});

/**
 * Gives the server's build if all of it arrives in time, and otherwise the kept one.
 * @param {FetchEvent} event
 */
async function visit(event) {
  const kept = await keptBuild();
  if (!kept) return fetch(event.request);
  // Past the HTTP cache: it may hold an error from the middle of an upload, or wait for a request that hangs.
  const asked = fetchBuild(event.request.url, "reload");
  const stored = asked.then((build) => keep(build, "reload"));
  event.waitUntil(stored.catch(() => {}));
  try {
    await within(PATIENCE.page, asked);
    return pageOf(await within(PATIENCE.files, stored));
  } catch (error) {
    const keptIsNoUse = error instanceof OtherSite || (error instanceof Error && error.name === "QuotaExceededError");
    return keptIsNoUse ? fetch(event.request) : pageOf(kept);
  }
}

/**
 * Keeps the build that a page is running, from the browser's HTTP cache where possible.
 * @param {string} address
 * @param {string[]} files
 */
async function keepRunning(address, files) {
  const isRunning = (/** @type {Build} */ build) => build.files.join() === files.join();
  const kept = await keptBuild();
  if (kept && isRunning(kept)) return kept;
  const build = await fetchBuild(address, "force-cache");
  if (!isRunning(build)) throw new Error("the server has another build by now");
  return keep(build, "force-cache").catch(() => keep(build, "reload"));
}

/** The address now serves something other than Stairwave, as a port on localhost often does. */
class OtherSite extends Error {}

/**
 * @param {string} address
 * @param {RequestCache} cache
 */
async function fetchBuild(address, cache) {
  const response = await fetch(address, { cache });
  if (!response.ok) throw new Error(`${address} gave status ${response.status}`);
  return buildOf(response);
}

/**
 * @param {Response} response
 * @returns {Promise<Build>}
 */
async function buildOf(response) {
  const page = await response.text();
  const list = page.match(/id="stairwave-files">([^<]*)/)?.[1];
  if (page && !list) throw new OtherSite();
  if (!list || !page.includes("</html>")) throw new Error("the page is cut short");
  return { page, headers: response.headers, files: Object.values(JSON.parse(list)) };
}

/** @param {Build} build */
const pageOf = ({ page, headers }) => new Response(page, { headers });

/**
 * Storage that fails counts as empty.
 * @param {string} address
 */
const keptFile = (address) => caches.match(address, { cacheName: CACHE, ignoreVary: true }).catch(() => undefined);

/** The kept build, if there is one and none of its files is lost. */
async function keptBuild() {
  const page = await keptFile(PAGE);
  const build = page && (await buildOf(page));
  return build && (await Promise.all(build.files.map(keptFile))).every(Boolean) ? build : undefined;
}

/**
 * Makes `build` the kept one, once all its files are here.
 * @param {Build} build
 * @param {RequestCache} mode How to fetch the files that are not kept yet.
 */
async function keep(build, mode) {
  const files = await Promise.all(
    build.files.map(async (name) => ({ name, file: (await keptFile(name)) ?? (await download(name, mode)) })),
  );
  await navigator.locks.request(CACHE, async () => {
    const [cache, before] = await Promise.all([caches.open(CACHE), keptBuild()]);
    if (before?.page === build.page) return;
    await Promise.all(files.map(({ name, file }) => cache.put(name, file)));
    await cache.put(PAGE, pageOf(build));
    // A tab may be loading the build before this one just now.
    const wanted = new Set([PAGE, ...[...build.files, ...(before?.files ?? [])].map((name) => FOLDER + name)]);
    const stale = (await cache.keys()).filter(({ url }) => !wanted.has(url));
    await Promise.all(stale.map((request) => cache.delete(request)));
  });
  return build;
}

/**
 * Fetches a file, and checks it against the hash in its name.
 * @param {string} name
 * @param {RequestCache} cache
 */
async function download(name, cache) {
  const response = await fetch(name, { cache });
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", await response.clone().arrayBuffer()));
  const hash = Array.from(digest.subarray(0, 8), (byte) => byte.toString(16).padStart(2, "0")).join("");
  if (hash !== name.match(HASH)?.[0]) throw new Error(`${name} is missing or damaged`);
  return response;
}

/**
 * @template T
 * @param {number} milliseconds
 * @param {Promise<T>} work
 * @returns {Promise<T>}
 */
function within(milliseconds, work) {
  return new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error("the network is too slow")), milliseconds);
    work.then(resolve, reject);
  });
}
