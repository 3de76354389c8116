// The hosted page with no network, across new builds, and on servers that misbehave.
import assert from "node:assert/strict";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { HANG, build, built, deploy, lettersOf, namesOf, startersOf, watchModules } from "./deployment.js";
import { opener, picture, reaches, saved } from "./harness.js";
import { csv, pick } from "./samples.js";
import { directiveAgainst, visitEveryStudy, watchNetwork } from "./tour.js";
import { STUDIES } from "./walk.js";

const open = opener();
const PATH = "/~user/a/b/";
const [A, B, C] = ["A", "B", "C"].map(build);

async function isKept(page) {
  await reaches(page);
  await page.waitForSelector("html[data-kept]");
}

/** Visits `site` once. The browser's HTTP cache stays on. */
async function firstVisit(t, site, setUp = watchModules) {
  const server = await deploy(t, { [PATH]: site });
  const page = await open(t, server.origin + PATH, { setUp });
  await isKept(page);
  return { server, page };
}

/** Stops the server and empties the HTTP cache, which leaves only the kept copy. */
async function cutOff(server, page) {
  server.stop();
  await (await page.context().newCDPSession(page)).send("Network.clearBrowserCache");
}

async function reloadsAs(letter, page) {
  await page.reload();
  await isKept(page);
  assert.equal(await lettersOf(page), letter.repeat(6));
}

const keptFiles = (page) =>
  page.evaluate(async () => {
    const [name] = await caches.keys();
    return (await (await caches.open(name)).keys()).map(({ url }) => url.split("/").at(-1));
  });

test("after one visit every study works with the server stopped, and asks nothing of another origin", async (t) => {
  const { server, page } = await firstVisit(t, built(), watchNetwork);
  const before = await picture(page);
  await cutOff(server, page);
  await page.reload();
  await isKept(page);
  assert.ok((await picture(page)) === before);
  await visitEveryStudy(page);

  await page.goto(`${server.origin}${PATH}index.html?from=course#/stairwave?cutoff=77`);
  await reaches(page);
  assert.equal(await page.locator('[name="cutoff"]').inputValue(), "77");
  assert.deepEqual(page.requests.filter((address) => !address.startsWith(server.origin + PATH)), []);
});

test("the policy stops a request to another origin", async (t) => {
  const [{ page }, other] = await Promise.all([firstVisit(t, built()), deploy(t, {})]);
  assert.equal(await directiveAgainst(page, other.origin), "connect-src");
  assert.deepEqual(other.asked, []);
});

test("the first visit fetches no file twice, and a second only the page", async (t) => {
  const site = built();
  const { server, page } = await firstVisit(t, site);
  const paths = (names) => names.map((name) => PATH + name).sort();
  const asked = () => server.asked.splice(0).filter((path) => !path.endsWith("service-worker.js")).sort();
  const { script, module } = startersOf(site).find(({ studies }) => studies.includes("stairwave"));
  assert.deepEqual(asked(), paths(["index.html", script, module, ...Object.values(namesOf(site))]));
  await page.reload();
  await isKept(page);
  assert.deepEqual(asked(), paths(["index.html"]));
});

test("the first chart does not wait for the other studies, which say if their code does not come", async (t) => {
  const site = built();
  const server = await deploy(t, { [PATH]: site });
  const setUp = (page) => page.route(`**/${namesOf(site)["worker_bg.wasm"]}`, (route) => route.abort());
  const page = await open(t, server.origin + PATH, { setUp, serviceWorkers: "block" });
  await page.locator('nav a[href^="#/gaussian"]').first().click();
  await reaches(page, "error");
  assert.match(await page.getByRole("alert").innerText(), /could not be downloaded/);
  await page.unrouteAll();
  await page.getByRole("button", { name: "Compute again" }).click();
  await reaches(page);
});

test("each study's first chart needs only the page and its starter, and is the same as with all the code", async (t) => {
  const site = built();
  const [server, names] = [await deploy(t, { [PATH]: site }), namesOf(site)];
  assert.deepEqual(startersOf(site).flatMap(({ studies }) => studies).sort(), STUDIES.toSorted());
  const isHeldBack = ({ pathname }) => ["worker_bg.wasm", "later.wasm", "reader_bg.wasm"].some((name) => pathname.endsWith(names[name]));
  const whole = await open(t, `${server.origin}${PATH}#/start`);
  await isKept(whole);
  for (const { studies } of startersOf(site)) {
    const address = `${server.origin}${PATH}#/${studies.at(-1)}`;
    const page = await open(t, address, { serviceWorkers: "block", setUp: (page) => page.route(isHeldBack, (route) => route.abort()) });
    const seen = (page) => page.locator(".finding, .scalars").allInnerTexts();
    const first = await seen(page);
    await page.close();
    await whole.goto(address);
    await reaches(whole);
    assert.deepEqual(first, await seen(whole));
  }
});

test("a starter that does not come is done without, and a part of the page that does not come says so", async (t) => {
  const setUp = (page) => page.route(/starter-|later-/, (route) => route.abort());
  const page = await open(t, "fluid", { setUp, serviceWorkers: "block" });
  await page.getByRole("button", { name: "Export" }).click();
  assert.match(await page.getByRole("alert").innerText(), /could not be downloaded/);
  await page.unrouteAll();
  await page.getByRole("button", { name: "Try again" }).click();
  await page.getByRole("button", { name: "All numbers as CSV" }).waitFor();
});

test("the first file of all is read with the server stopped", async (t) => {
  const { server, page } = await firstVisit(t, built(), watchNetwork);
  await cutOff(server, page);
  await page.getByRole("link", { name: "Analyse my trace" }).click();
  await pick(page, "rates.csv", csv(1000));
  assert.match(await page.locator(".finding").innerText(), /averages 800\skbit\/s/);
});

test("the single file can be downloaded with the server stopped", async (t) => {
  const site = built();
  const { server, page } = await firstVisit(t, site, watchNetwork);
  await cutOff(server, page);
  await page.getByRole("button", { name: "Offline" }).click();
  await page.getByText("has kept a copy").waitFor();
  const file = await saved(page, page.getByRole("link", { name: "stairwave.html" }));
  // Two compressors may pack the same bytes differently.
  const unpacked = (html) =>
    String(html).replace(/(?<=gzip;base64,)[^"]*/g, (data) => gunzipSync(Buffer.from(data, "base64")).toString("hex"));
  assert.ok(unpacked(file) === unpacked(site["stairwave.html"]));
});

test("the Offline dialog follows the copy while it is open", async (t) => {
  const server = await deploy(t, { [PATH]: built() });
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const setUp = (page) => page.route("**/offline-*.js", (route) => held.then(() => route.continue()));
  const page = await open(t, server.origin + PATH, { setUp });
  await page.getByRole("button", { name: "Offline" }).click();
  await page.getByText("is fetching a copy").waitFor();
  release();
  await page.getByText("has kept a copy").waitFor();
});

test("the page can be installed", async (t) => {
  const { server, page } = await firstVisit(t, built());
  const devtools = await page.context().newCDPSession(page);
  const { errors, manifest } = await devtools.send("Page.getAppManifest");
  assert.deepEqual(errors, []);
  assert.equal(manifest.startUrl, server.origin + PATH);
  assert.equal(manifest.display, "kStandalone");
  const width = async (src) => {
    const image = Object.assign(new Image(), { src });
    return image.decode().then(() => image.width);
  };
  assert.deepEqual(await Promise.all(manifest.icons.map(({ url }) => page.evaluate(width, url))), [192, 512, 512]);
});

test("a new build arrives whole on one reload, is kept, and in time displaces the old", async (t) => {
  const { server, page } = await firstVisit(t, A);
  assert.equal(await lettersOf(page), "AAAAAA");
  server.sites[PATH] = B;
  await reloadsAs("B", page);
  server.sites[PATH] = C;
  await reloadsAs("C", page);
  const wanted = new Set(["index.html", ...[B, C].flatMap((site) => Object.values(namesOf(site)))]);
  assert.deepEqual(new Set(await keptFiles(page)), wanted);
  await cutOff(server, page);
  await reloadsAs("C", page);
});

test("a half-deployed build leaves the kept one in use until it is whole", async (t) => {
  const { server, page } = await firstVisit(t, A);
  const { "worker_bg.wasm": worker, "app.js": app } = namesOf(B);
  const faults = [
    { [worker]: undefined, [app]: B["index.html"] },
    { [worker]: B[worker].subarray(0, 9999) },
    { "index.html": B["index.html"].slice(0, -99) },
    { "index.html": undefined },
  ];
  for (const fault of faults) {
    server.sites[PATH] = { ...B, ...fault };
    await reloadsAs("A", page);
  }
  server.sites[PATH] = B;
  await reloadsAs("B", page);
});

test("a network that hangs gives the kept build", async (t) => {
  const { server, page } = await firstVisit(t, A);
  for (const name of [namesOf(B)["app_bg.wasm"], "index.html"]) {
    server.sites[PATH] = { ...B, [name]: HANG };
    await reloadsAs("A", page);
  }
  server.sites[PATH] = B;
  await reloadsAs("B", page);
});

test("two copies on one origin, one inside the other, leave each other alone", async (t) => {
  const { server, page } = await firstVisit(t, A);
  const inner = `${PATH}next/`;
  server.sites[inner] = B;
  await page.goto(server.origin + inner);
  await isKept(page);
  server.sites[inner] = C;
  await reloadsAs("C", page);
  await cutOff(server, page);
  await reloadsAs("C", page);
  await page.goto(server.origin + PATH);
  await reloadsAs("A", page);
});

test("a copy that another site on the origin deletes is kept again", async (t) => {
  const { server, page } = await firstVisit(t, A);
  await page.evaluate(async () => Promise.all((await caches.keys()).map((name) => caches.delete(name))));
  await reloadsAs("A", page);
  await cutOff(server, page);
  await reloadsAs("A", page);
});

test("another site that takes over the address is shown", async (t) => {
  const { server, page } = await firstVisit(t, A);
  server.sites[PATH] = { "index.html": "<title>Another site</title>" };
  await page.reload();
  assert.equal(await page.title(), "Another site");
});

test("the page runs with no service worker, from a server that has no type for WebAssembly", async (t) => {
  const site = built();
  const server = await deploy(t, { "/": site }, { html: "text/html", js: "text/javascript" });
  const setUp = (page) => page.addInitScript(() => delete Navigator.prototype.serviceWorker);
  const page = await open(t, `${server.origin}/`, { setUp });
  await page.getByRole("button", { name: "Offline" }).click();
  await page.getByText("has not kept a copy").waitFor();
  assert.ok(site["stairwave.html"].equals(await saved(page, page.getByRole("link", { name: "stairwave.html" }))));
});
