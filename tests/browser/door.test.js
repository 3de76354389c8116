// The front door, the menu's search, and the terms that are explained in place.
import assert from "node:assert/strict";
import { test } from "node:test";
import { drag, field, keys, opener, picture, press, reaches } from "./harness.js";
import { BAD, amounts, drop, input, pick } from "./samples.js";

const open = opener();
const PHONE = { viewport: { width: 360, height: 740 } };
const study = (page) => new URL(page.url()).hash.match(/^#\/([\w-]*)/)?.[1];

test("the bare address says what Stairwave is for, and its slider moves the stairs", async (t) => {
  const page = await open(t);
  assert.match(await page.locator("h1").innerText(), /what a link would drop/);
  const before = await picture(page);
  await drag(page, "The longest flow", [0.3, 0.9]);
  await reaches(page);
  const [after, cutoff] = [await picture(page), keys(page).get("cutoff")];
  assert.ok(after !== before && cutoff > 400);
  await page.reload();
  await reaches(page);
  assert.ok((await picture(page)) === after);
  await page.getByRole("link", { name: "Explore the stair-wave" }).click();
  await reaches(page);
  assert.equal(await field(page, "cutoff").inputValue(), cutoff);
});

test("an address with keys and no study still opens the stair-wave", async (t) => {
  const page = await open(t, "?cutoff=77");
  assert.equal(await field(page, "cutoff").inputValue(), "77");
});

test("every question, sample and figure of the door leads to an answer", async (t) => {
  const page = await open(t);
  assert.deepEqual([await page.locator(".cards .lead svg").count(), await page.locator(".papers > li").count()], [5, 5]);
  for (const card of await page.locator(".papers > li").all()) assert.ok((await card.locator("ul a").count()) >= 2);
  const links = await page.locator(".door a").evaluateAll((all) => all.map((link) => [link.hash, link.textContent]));
  for (const [hash, words] of links) {
    await page.evaluate((hash) => (location.hash = hash), hash);
    await reaches(page);
    assert.match(await page.locator(".finding").innerText(), /\d/, hash);
    assert.equal(await page.getByRole("alert").count(), 0, hash);
    if (/^(Figure|Table|Example)/.test(words)) assert.ok((await page.locator(".presets [aria-current]").textContent()).includes(words), hash);
  }
});

for (const [file, wanted] of [
  ["office.pcap", "replay"],
  ["prom-rate.csv", "replay"],
  ["ffprobe-json.json", "bucket"],
  ["access-log.log", "bucket"],
  ["cdf-linear.txt", "tcp"],
]) {
  test(`${file}, dropped at the door, opens in ${wanted}`, async (t) => {
    const page = await open(t);
    await drop(page.locator(".drop"), [[file, input(file)]]);
    await reaches(page);
    assert.equal(study(page), wanted);
    assert.equal(await page.locator(".zone b").first().innerText(), file);
    await page.goBack();
    await page.locator(".door").waitFor();
  });
}

test("a file that leaves a question open is led on once that is answered, and can be looked at by itself", async (t) => {
  const page = await open(t, "", PHONE);
  await pick(page, "sadf-interfaces.csv", input("sadf-interfaces.csv"), "error");
  assert.equal(study(page), "trace");
  while (await page.locator(".question").count()) {
    await page.locator(".question button").first().click();
    await page.waitForSelector('main:not([data-state="computing"])');
  }
  assert.equal(study(page), "replay");
  await page.getByRole("button", { name: "See how bursty it is" }).click();
  await reaches(page);
  assert.equal(study(page), "trace");
});

test("the first course opens on its first step's own scenario", async (t) => {
  const page = await open(t);
  await page.getByRole("link", { name: /Take a first course/ }).click();
  await reaches(page);
  const finding = await page.locator(".finding").innerText();
  for (const name of ["Next", "Previous"]) await press(page, name);
  assert.equal(await page.locator(".finding").innerText(), finding);
});

test("a log of requests gets a rate limit, and then its workers", async (t) => {
  const page = await open(t);
  await pick(page, "requests.csv", input("requests.csv"), "error");
  await page.locator(".question").getByRole("button", { name: /requests/i }).click();
  await page.waitForURL(/#\/bucket/);
  await reaches(page);
  assert.match(await page.locator(".command").first().innerText(), /limit_req/);
  await page.getByRole("link", { name: "Find the number of workers" }).click();
  await reaches(page);
  assert.match(await page.locator(".finding").innerText(), /^You need \d+ servers .* of the 3,?000 requests/);
});

test("a file that holds no traffic is refused at the door, and two files are both kept", async (t) => {
  const page = await open(t);
  await pick(page, "letter.txt", BAD["letter.txt"]);
  assert.match(await page.getByRole("alert").innerText(), /^letter\.txt /);
  assert.ok(await page.locator(".door").isVisible());
  const timed = (mean) => `time (s),bytes\n${amounts(mean).map((amount, i) => `${i},${amount}`).join("\n")}`;
  await drop(page.locator(".drop"), [["a.csv", timed(1000)], ["b.csv", timed(2000)]]);
  await reaches(page);
  await page.getByRole("button", { name: "Files" }).click();
  await page.locator(".sheet .entries a").nth(1).waitFor();
});

test("the menu is searched with the keys, on a phone too", async (t) => {
  const page = await open(t, "laws", PHONE);
  await page.getByRole("button", { name: /^Menu/ }).click();
  const search = page.getByRole("searchbox");
  await search.fill("<b>nothing");
  await page.getByText("No study has all those words").waitFor();
  await search.fill("erlang b");
  await search.press("Enter");
  await reaches(page);
  assert.match(await page.locator(".presets [aria-current]").innerText(), /Erlang B/);
  assert.ok(await search.isHidden());
  assert.equal(await page.locator(".drawer input[type=search]").inputValue(), "");
});

test("a term is explained where it stands, by a click or a key, and the glossary lists it", async (t) => {
  const page = await open(t, "stairwave", PHONE);
  const explanation = page.locator(".explanation");
  await page.locator(".form .term", { hasText: "Tail index" }).click();
  const words = await explanation.innerText();
  assert.match(words, /^Tail index\. \w/);
  const { x, y, width, height } = await explanation.boundingBox();
  assert.ok(x >= 0 && y >= 0 && x + width <= 360 && y + height <= 740);
  await page.keyboard.press("Escape");
  assert.equal(await explanation.count(), 0);
  await page.locator(".scalars .term").first().focus();
  await reaches(page);
  await page.keyboard.press("Enter");
  assert.ok(await explanation.isVisible());

  await page.getByRole("button", { name: /^Menu/ }).click();
  await page.getByRole("button", { name: "Glossary" }).click();
  assert.ok((await page.locator(".glossary").innerText()).includes(words.replace("Tail index. ", "")));
});

test("a term's text is folded away until it is asked for, or is wrong", async (t) => {
  const page = await open(t, "fluid?off=nothing(", { state: "error" });
  const width = async (key) => (await field(page, key).boundingBox()).width;
  assert.ok((await width("on")) <= 1 && (await width("off")) > 100);
  await page.getByRole("button", { name: "Edit as text" }).click();
  assert.ok((await width("on")) > 100 && (await field(page, "on").evaluate((input) => input === document.activeElement)));
});
