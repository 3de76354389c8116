// The built site and a browser, for the tests and the benchmarks.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const DIST = process.env.DIST ?? join(ROOT, "dist");

/** @type {Record<string, string>} */
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** Serves `site.folder` under `path` on a free local port. */
export async function serve(path = "/", folder = DIST) {
  const server = createServer(async (request, response) => {
    const asked = new URL(request.url ?? "", "http://localhost").pathname;
    const name = asked.slice(path.length) || "index.html";
    const body = asked.startsWith(path) && (await readFile(join(site.folder, name)).catch(() => null));
    // As static hosts do, it answers for a missing page with the site's own 404.html.
    const missing = !body && request.headers.accept?.startsWith("text/html");
    const type = TYPES[missing ? ".html" : extname(name)] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "content-type": type });
    response.end(body || (missing ? await readFile(join(site.folder, "404.html")).catch(() => "") : ""));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const site = {
    folder,
    url: `http://127.0.0.1:${port}${path}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
  return site;
}

export const launch = () => chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
