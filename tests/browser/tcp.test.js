// TCP in the page: the search and its answer's timeline, dropped files, and stopping a long run.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { field, keys, opener, picture, press, reaches, saved, unfold } from "./harness.js";
import { drop } from "./samples.js";

const open = opener();

const ONE_FLOW = "tcp?algorithm=reno&flows=1&link=12Mbit/s&rtt=100ms&runs=2";
const CAPTURE = readFileSync(new URL("../inputs/office.pcap", import.meta.url));

async function numbers(page) {
  await press(page, "Export");
  return JSON.parse(await saved(page, page.getByRole("button", { name: "All numbers as JSON" })));
}

for (const width of [1440, 360]) {
  test(`the least buffer is found, set and watched, at ${width} px`, async (t) => {
    const page = await open(t, ONE_FLOW, { viewport: { width, height: 800 } });
    const finding = page.locator(".finding");
    await unfold(page);
    await field(page, "target").fill("90%");
    await reaches(page);
    // The closed form reaches 90% at 2 − √3 times the product of 100 packets.
    const [, packets] = (await finding.innerText()).match(/^One Reno flow needs a buffer of (2[5-8]) packets/);

    const curve = await picture(page);
    await press(page, "Timeline");
    await page.getByText("flow 1, round trip 100").waitFor();
    assert.notEqual(await picture(page), curve);

    await page.getByRole("link", { name: `Set the buffer to ${packets} packets` }).click();
    await finding.getByText(`With a buffer of ${packets} packets, one Reno flow uses 90`).waitFor();
    await reaches(page);
    assert.equal(keys(page).get("buffer"), `${packets}packets`);
  });
}

test("a dropped capture becomes the other traffic, and a dropped table the sizes of transfers", async (t) => {
  const page = await open(t, "tcp?link=20Mbit/s&buffer=50packets&runs=2");
  await drop(page.locator("h1"), [["office.pcap", CAPTURE]]);
  await page.locator(".finding").getByText("Those of the other traffic wait").waitFor();
  await drop(page.locator("h1"), [["sizes.csv", "size (B),cdf\n2000,0.9\n200000,1\n"]]);
  await page.getByRole("cell", { name: "100 kB to 300 kB" }).waitFor();
  assert.equal(keys(page).get("senders"), "random");
  assert.match(keys(page).get("sizes"), /sizes\.csv/);
  assert.match(keys(page).get("source"), /office\.pcap/);
});

test("a pin of the bloated queue stays when CoDel is tried", async (t) => {
  const page = await open(t, "tcp?flows=2&link=5Mbit/s&buffer=10packets,200packets&calls=1&runs=2&chart=delay");
  await press(page, "Pin");
  const pin = keys(page).get("pin");
  await page.getByRole("link", { name: "Try CoDel" }).click();
  await page.locator(".finding").getByText("Under CoDel").waitFor();
  assert.ok(pin);
  assert.deepEqual(["pin", "queue", "chart"].map((key) => keys(page).get(key)), [pin, "codel", "delay"]);
});

test("one worker and four give the same digits", async (t) => {
  const results = [];
  for (const cores of [1, 4]) {
    const setUp = (page) => page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), cores);
    const { columns, scalars } = await numbers(await open(t, "tcp?flows=3&link=5Mbit/s&calls=1&runs=3", { setUp }));
    results.push({ columns, scalars });
  }
  assert.ok(results[0].scalars.answer > 0);
  assert.deepEqual(results[0], results[1]);
});

test("a long search can be stopped, and keeps the curve that it has", async (t) => {
  const page = await open(t, "tcp?flows=20&link=100Mbit/s&runs=100", { state: "computing" });
  // The sketch has these words too, and a Stop before the rounds begin ends the work with no result.
  await page.locator(".working").getByText("Simulating").waitFor();
  await page.locator(".finding").getByText("tried so far").waitFor();
  await press(page, "Stop");
  await page.getByText("The simulation was stopped early").first().waitFor();
  assert.ok((await numbers(page)).columns.utilisation.every((share) => share > 0));
});
