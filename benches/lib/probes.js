// Functions that run inside the page. Each is sent there alone, so it can use nothing else in this file.

/**
 * @typedef {object} Timing Milliseconds from an input.
 * @property {number} answered Until a worker's first report reached the page.
 * @property {number} drawn Until that report was on the canvas.
 * @property {number} ready Until the last report was.
 */

/** Makes every report from a worker fire the event `report` on the window, and leave a mark of that name. */
export function announceReports() {
  globalThis.Worker = class extends Worker {
    /** @param {ConstructorParameters<typeof Worker>} args */
    constructor(...args) {
      super(...args);
      this.addEventListener("message", (event) => {
        const { Sketched, Round, Done } = /** @type {MessageEvent} */ (event).data;
        if (Sketched || Round || Done) dispatchEvent(new Event(performance.mark("report").name));
      });
    }
  };
}

/** Leaves the mark `ready` when the page first is. */
export function markReady() {
  const observer = new MutationObserver(() => {
    if (!document.querySelector('main[data-state="ready"]')) return;
    performance.mark("ready");
    observer.disconnect();
  });
  observer.observe(document, { subtree: true, childList: true, attributeFilter: ["data-state"] });
}

/** The addresses that the page had asked for when it was first ready, and the milliseconds that this took. */
export function askedUntilReady() {
  const [ready] = performance.getEntriesByName("ready");
  const entries = [...performance.getEntriesByType("navigation"), ...performance.getEntriesByType("resource")];
  const asked = entries.filter(({ name, startTime }) => name.startsWith("http") && startTime < ready.startTime);
  return { addresses: asked.map(({ name }) => name), ms: ready.startTime };
}

/**
 * Opens a link, or presses a key on the first slider or on the element that `control` selects, and times the page's answer.
 * @param {{ link?: string, key?: string, control?: string }} input
 * @returns {Promise<Timing | null>} `null` if the input changed no number, or was refused.
 */
export async function timeInput({ link, key, control = "input[type=range]" }) {
  const main = /** @type {HTMLElement} */ (document.querySelector("main"));
  const target = [...main.querySelectorAll(control)].find((input) => input.checkVisibility());
  /** @type {(target: EventTarget, type: string) => Promise<unknown>} */
  const next = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));
  const nextTask = () => {
    const { port1, port2 } = new MessageChannel();
    port1.start();
    port2.postMessage(null);
    return next(port1, "message");
  };
  // The page draws before the task that brought the report ends. Reading a pixel makes the canvas rasterise.
  const pixels = async () => {
    await nextTask();
    main.querySelectorAll("canvas").forEach((canvas) => canvas.getContext("2d")?.getImageData(0, 0, 1, 1));
    return performance.now() - start;
  };

  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const start = performance.now();
  const first = next(window, "report").then(async () => ({ answered: performance.now() - start, drawn: await pixels() }));
  let reports = 0;
  const count = () => reports++;
  addEventListener("report", count);
  if (link) location.hash = `#/${link}`;
  else target?.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  await nextTask();
  while (main.dataset.state === "computing") {
    await new Promise((resolve) => {
      const observer = new MutationObserver(() => resolve(observer.disconnect()));
      observer.observe(main, { attributeFilter: ["data-state"] });
    });
  }
  removeEventListener("report", count);
  if (reports === 0 || main.dataset.state !== "ready") return null;
  const { answered, drawn } = await first;
  return { answered, drawn, ready: reports > 1 ? await pixels() : drawn };
}

/**
 * Starts a worker and a reader as the page does, and gives the worker the file of `input` under the name `given`.
 * @param {HTMLInputElement} input
 * @returns {{ worker: Worker, reader: Worker }}
 */
export function startWorkers(input) {
  const [worker, reader] = ["worker", "reader"].map((program) => Reflect.get(globalThis, "stairwaveWorker")(program));
  const files = Array.from(input.files ?? [], (file) => ({ id: file.name, name: "given", file }));
  worker.postMessage({ Stock: { files, readings: [] } });
  return { worker, reader };
}

/**
 * Waits until a reader has started, by having it identify a file of one byte.
 * @param {{ reader: Worker }} workers
 * @returns {Promise<void>}
 */
export function wakeReader({ reader }) {
  return new Promise((resolve) => {
    reader.onmessage = ({ data }) => data.Examined && resolve();
    reader.postMessage({ Identify: new File(["1"], "one") });
  });
}

/**
 * Runs a link that has no simulation, and carries the messages between the worker and the reader as the page does.
 * @param {{ worker: Worker, reader: Worker }} workers
 * @param {string} link
 * @returns {Promise<{ ms: number, updates: number }>} The time to its report, and the updates of progress.
 */
export function timeLink({ worker, reader }, link) {
  return new Promise((resolve, reject) => {
    const start = performance.now();
    let updates = 0;
    worker.onerror = reader.onerror = (event) => reject(new Error(`${link}: ${event.message}`));
    reader.onmessage = ({ data }) => {
      if ("Progress" in data) updates++;
      else worker.postMessage({ Resume: data.Read });
    };
    worker.onmessage = ({ data }) => {
      if ("Progress" in data) updates++;
      else if (data.Unread) reader.postMessage({ Read: data.Unread });
      else if (data.Done?.Ok) resolve({ ms: performance.now() - start, updates });
      else if (data.Done) reject(new Error(`${link}: ${data.Done.Err.cause}`));
    };
    worker.postMessage({ Run: link });
  });
}
