// Makes the code that a first chart waits for, in Trunk's staging folder: the page, less the part that can come later,
// and a starter for each family of studies.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { runInNewContext } from "node:vm";
import binaryen from "binaryen";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const WASM = "wasm32-unknown-unknown";

/** Less inlining and like functions side by side both pack smaller. The lowest kilobyte is the far end of the stack. */
const SHRINK = [
  "-Os",
  "--one-caller-inline-max-function-size=60",
  "--skip-pass=local-cse",
  "--low-memory-unused",
  "--enable-simd",
  "--enable-bulk-memory",
  "--enable-nontrapping-float-to-int",
  "--enable-reference-types",
  "--reorder-functions-by-name",
];

const { BulkMemory, BulkMemoryOpt, Multivalue, MutableGlobals, NontrappingFPToInt, ReferenceTypes, SIMD128, SignExt } = binaryen.Features;
const FEATURES = BulkMemory | BulkMemoryOpt | Multivalue | MutableGlobals | NontrappingFPToInt | ReferenceTypes | SIMD128 | SignExt;

/** The functions of Rust's core library that begin a panic, in either way of mangling their names. None returns. */
const PANICS = /^(_ZN|_RI?(N[vt])+Cs[^_]+_)4core(9panicking|6(option|result)13(unwrap|expect)_failed|\w+\dslice_(index|error)_fail)/;

/** The splitter's own loader would fetch the second part by a fixed name, so www/boot.js stands in for it. */
const SPLIT_LOADER = /import \* as (\w+) from ["']\.\/__wasm_split\.js["'];?/g;

/** @type {(command: string, ...args: string[]) => Promise<string>} */
const run = async (command, ...args) => (await promisify(execFile)(command, args, { cwd: ROOT, maxBuffer: 1e8 })).stdout;

/** @type {{ target_directory: string, packages: { targets: { name: string }[] }[] }} */
const cargo = JSON.parse(await run("cargo", "metadata", "--no-deps", "--format-version", "1"));
const COMPILED = join(cargo.target_directory, WASM, "page");
const WORK = join(cargo.target_directory, "first-download");

/**
 * `module` with a trap in place of each panic. A panic ends in one anyway and its message goes nowhere, so the
 * optimiser can then drop the code that words the messages.
 * @param {Uint8Array} module
 */
function withoutPanicMessages(module) {
  const code = binaryen.readBinary(module);
  code.setFeatures(code.getFeatures() | FEATURES);
  for (let place = 0; place < code.getNumFunctions(); place++) {
    const own = code.getFunctionByIndex(place);
    if (PANICS.test(binaryen.getFunctionInfo(own).name)) Reflect.get(binaryen, "Function").setBody(own, code.unreachable());
  }
  // The names are still needed, to sort by.
  binaryen.setDebugInfo(true);
  const result = code.emitBinary();
  code.dispose();
  return result;
}

/**
 * Writes `module` to the staging folder as `name`, optimised. The last result is kept, since that takes seconds.
 * @param {string} module
 * @param {string} name
 */
async function shrink(module, name) {
  const [result, stamp] = [join(WORK, `small-${name}`), join(WORK, `small-${name}.source`)];
  const source = createHash("sha256").update(readFileSync(module)).update(readFileSync(fileURLToPath(import.meta.url))).digest("hex");
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== source) {
    rmSync(stamp, { force: true });
    writeFileSync(result, withoutPanicMessages(readFileSync(module)));
    await run("wasm-opt", result, ...SHRINK, "--output", result);
    writeFileSync(stamp, source);
  }
  copyFileSync(result, name);
}

/**
 * Gives the script that starts `module`, and leaves the module that it expects in the work folder.
 * @param {string} module
 * @param {string[]} flags
 */
async function bind(module, ...flags) {
  await run("wasm-bindgen", module, "--no-typescript", "--no-demangle", "--out-dir", WORK, ...flags);
  return readFileSync(join(WORK, `${basename(module, ".wasm")}.js`), "utf8");
}

/** Splits the page at the function that src/bin/app/later.rs marks. It takes the place of the whole one from Trunk. */
async function splitPage() {
  await run("wasm-split-cli", join(COMPILED, "app.wasm"), WORK, "--out-name", "app");
  const script = await bind(join(WORK, "app.wasm"), "--target", "web", "--keep-lld-exports");
  if (!script.match(SPLIT_LOADER)) throw new Error("the page's script does not import the splitter's loader");
  writeFileSync("app.js", script.replace(SPLIT_LOADER, "const $1 = globalThis.stairwaveLater;"));
}

/**
 * Gives the names of the studies that the starter `name` has, by asking it.
 * @param {string} name
 * @returns {Promise<string[]>}
 */
async function makeStarter(name) {
  const script = await bind(join(COMPILED, `${name}.wasm`), "--target", "no-modules");
  writeFileSync(`${name}.js`, script);
  await shrink(join(WORK, `${name}_bg.wasm`), `${name}_bg.wasm`);
  const ask = `${script}\nwasm_bindgen.initSync({ module: new WebAssembly.Module(bytes) });\nwasm_bindgen.studies()`;
  return runInNewContext(ask, { bytes: readFileSync(`${name}_bg.wasm`), TextDecoder, TextEncoder }).split(" ");
}

/**
 * @param {boolean} withStarters Whether cargo has compiled those too.
 * @returns {Promise<Record<string, string[]>>} The studies of each starter.
 */
export async function makeFirstDownload(withStarters) {
  mkdirSync(WORK, { recursive: true });
  await splitPage();
  const programs = cargo.packages.flatMap(({ targets }) => targets.map(({ name }) => name));
  const starters = programs.filter((name) => withStarters && name.startsWith("starter-"));
  /** @type {Record<string, string[]>} */
  const studies = Object.fromEntries(starters.map((name) => [name, []]));
  const jobs = [
    () => shrink(join(WORK, "app_bg.wasm"), "app_bg.wasm"),
    () => shrink(join(WORK, "split_later.wasm"), "later.wasm"),
    ...starters.map((name) => async () => (studies[name] = await makeStarter(name))),
  ];
  const work = async () => {
    for (let job = jobs.shift(); job; job = jobs.shift()) await job();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return studies;
}
