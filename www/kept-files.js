// Keeps the user's files in IndexedDB, each under the id of its content. src/bin/app/files/device.rs calls this.

/** @typedef {{ id: string, name: string, file: File }} Held */
/** @typedef {{ id: string, term?: string, used: number }} Use How and when a file was last read. */
/** @typedef {{ held: Held, term?: string }} Entry */

/** Uses have a store of their own, since changing a record writes its file again. */
const STORES = ["files", "uses"];
const FORMAT = 1;

/** How long storage may take to open, in milliseconds. Some browsers never answer. */
const PATIENCE = 3000;

/** @returns {Promise<IDBDatabase>} */
const open = () =>
  new Promise((resolve, reject) => {
    setTimeout(reject, PATIENCE);
    const request = indexedDB.open("stairwave", FORMAT);
    request.onupgradeneeded = () => STORES.forEach((name) => request.result.createObjectStore(name, { keyPath: "id" }));
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/**
 * Makes some requests in one transaction, and gives their results once it is complete.
 * @param {IDBTransactionMode} mode
 * @param {(files: IDBObjectStore, uses: IDBObjectStore) => IDBRequest[]} ask
 * @returns {Promise<any[]>}
 */
async function transact(mode, ask) {
  const database = await open();
  return new Promise((resolve, reject) => {
    const transaction = database.transaction(STORES, mode);
    database.close();
    const requests = ask(transaction.objectStore("files"), transaction.objectStore("uses"));
    transaction.oncomplete = () => resolve(requests.map((request) => request.result));
    transaction.onabort = () => reject(transaction.error);
  });
}

/** @returns {Promise<Entry[]>} The kept files, the one used last first. */
async function list() {
  const [files, uses] = /** @type {[Held[], Use[]]} */ (
    await transact("readonly", (files, uses) => [files.getAll(), uses.getAll()])
  );
  const useOf = (/** @type {Held} */ held) => uses.find(({ id }) => id === held.id);
  const used = (/** @type {Held} */ held) => useOf(held)?.used ?? 0;
  return files.sort((a, b) => used(b) - used(a)).map((held) => ({ held, term: useOf(held)?.term }));
}

/** Firefox refuses a channel where it blocks storage. */
function channel() {
  try {
    return new BroadcastChannel("stairwave.files");
  } catch {
    return undefined;
  }
}

const otherTabs = channel();

/** @type {Entry[]} */
let atStart = [];

const stairwaveFiles = {
  /** The page starts only after this, so that a link finds its kept file at once. */
  listed: list().then(
    (entries) => void (atStart = entries),
    () => {},
  ),

  /** @param {(entries: Entry[]) => void} listener */
  watch(listener) {
    listener(atStart);
    otherTabs?.addEventListener("message", () => list().then(listener, () => {}));
  },

  /**
   * @param {string} id
   * @param {string} name
   * @param {File} file
   * @returns {Promise<File>} The kept copy. It fails with "full" or "blocked".
   */
  async keep(id, name, file) {
    try {
      await transact("readwrite", (files) => [files.put({ id, name, file })]);
      const [kept] = await transact("readonly", (files) => [files.get(id)]);
      otherTabs?.postMessage(id);
      return kept.file;
    } catch (error) {
      throw error instanceof DOMException && error.name === "QuotaExceededError" ? "full" : "blocked";
    }
  },

  /**
   * @param {string} id
   * @param {string} term
   */
  remember(id, term) {
    transact("readwrite", (_, uses) => [uses.put({ id, term, used: Date.now() })]).catch(() => {});
  },

  /** @param {string} id */
  forget(id) {
    transact("readwrite", (files, uses) => [files.delete(id), uses.delete(id)]).then(
      () => otherTabs?.postMessage(id),
      () => {},
    );
  },
};

Object.assign(globalThis, { stairwaveFiles });
