// Stairwave for Node and browsers. index.d.ts describes it; scripts/build-module writes core.js and core_bg.wasm.
import init, { Request, __wbg_reset_state as reset, catalogue } from "./core.js";

/** @import * as Declared from "./index.d.ts" */

/** @implements {Declared.StairwaveError} */
export class StairwaveError extends Error {
  /**
   * @param {string} field
   * @param {string} cause
   */
  constructor(field, cause, index = 0) {
    super(`${field}: ${cause}`);
    this.name = "StairwaveError";
    this.field = field;
    this.cause = cause;
    this.index = index;
  }
}

/** @type {Promise<unknown> | undefined} */
let loading;

/** Loads the compiled code at the first call, and again after a failure. */
function load() {
  const start = async () => {
    const url = new URL("./core_bg.wasm", import.meta.url);
    // Node does not fetch files. Unlike an import, this way to its modules is none of a bundler's business.
    const disk = url.protocol === "file:" ? globalThis.process?.getBuiltinModule("node:fs/promises") : undefined;
    await init({ module_or_path: disk ? await disk.readFile(url) : url });
  };
  return (loading ??= start().catch((error) => {
    loading = undefined;
    throw error;
  }));
}

/** @param {[string, unknown]} file */
async function withBytes([name, content]) {
  if (typeof content === "string") return { name, bytes: new TextEncoder().encode(content) };
  if (content instanceof Uint8Array) return { name, bytes: content };
  if (content instanceof ArrayBuffer) return { name, bytes: new Uint8Array(content) };
  if (content instanceof Blob) return { name, bytes: new Uint8Array(await content.arrayBuffer()) };
  throw new StairwaveError("files", `"${name}" must be a Uint8Array, an ArrayBuffer, a Blob or a string`);
}

/**
 * @param {"json" | "svg"} format
 * @param {string} link
 * @param {Declared.Options} options
 */
async function compute(format, link, { preset, files = {}, ...others } = {}) {
  if (typeof link !== "string") throw new StairwaveError("link", "must be a string");
  const [other] = Object.keys(others);
  if (other) throw new StairwaveError(other, "is not an option; use preset or files, and write keys in the link");
  if (Object.prototype.toString.call(files) !== "[object Object]") {
    throw new StairwaveError("files", "must be an object with each file's content under its name");
  }
  const given = await Promise.all(Object.entries(files).map(withBytes));
  await load();
  try {
    const request = new Request();
    for (const { name, bytes } of given) request.give(name, bytes);
    return request[format](link, preset?.toString());
  } catch (thrown) {
    if (Array.isArray(thrown)) throw new StairwaveError(thrown[0], thrown[1], thrown[2]);
    // Code that has stopped half way frees nothing, so later calls get a new memory.
    reset();
    throw new StairwaveError("link", `ran out of memory, or met a fault in Stairwave (${thrown})`);
  }
}

/** @type {typeof Declared.run} */
export const run = async (link, options) => JSON.parse(await compute("json", link, options));

/** @type {typeof Declared.svg} */
export const svg = (link, options) => compute("svg", link, options);

/** @type {typeof Declared.studies} */
export async function studies() {
  await load();
  return JSON.parse(catalogue());
}
