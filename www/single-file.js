// Packs the site into stairwave.html. The build runs this, and so does the page when it has a kept copy.

/** What every study and every file needs besides the page itself. */
const CODE = ["app.js", "app_bg.wasm", "later.wasm", "worker.js", "worker_bg.wasm", "reader.js", "reader_bg.wasm"];

const FILE_LIST = /(?<=id="stairwave-files">)[^<]*/;
const POLICY = /(?<=http-equiv="Content-Security-Policy" content=")[^"]*/;
const HOSTED_ONLY = /<link data-hosted[^>]*>|<script [^>]*data-hosted[^>]*>.*?<\/script>/gs;

/** @param {Blob} file */
async function gzippedDataUrl(file) {
  const packed = await new Response(file.stream().pipeThrough(new CompressionStream("gzip"))).arrayBuffer();
  const characters = Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte));
  return `data:application/gzip;base64,${btoa(characters.join(""))}`;
}

/**
 * @param {string} page The text of the built index.html.
 * @param {(name: string) => Promise<Blob>} read Gives each file of `CODE`.
 * @returns {Promise<string>} The same page with its code inside, and a policy that allows no request at all.
 */
export async function singleFile(page, read) {
  const files = await Promise.all(CODE.map(async (name) => [name, await gzippedDataUrl(await read(name))]));
  return page
    .replace(HOSTED_ONLY, "")
    .replace(POLICY, (policy) => policy.replaceAll(" 'self'", ""))
    .replace(FILE_LIST, JSON.stringify(Object.fromEntries(files)));
}
