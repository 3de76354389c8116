// The film of packets, and a student's predictions.
import assert from "node:assert/strict";
import { test } from "node:test";
import { keys, opener, press, reaches, saved } from "./harness.js";

const open = opener();

/** One burst of four packets, of which the link takes one, two wait, and the last is dropped. */
const LONE_BURST = "packets?load=0.1&burst=4&buffer=2&packets=4";

const counts = async (page, lane) => (await page.locator(".lane p").nth(lane).innerText()).match(/\d+/g).map(Number);
const frame = (page) => page.locator(".film").evaluate((film) => [...film.querySelectorAll("path")].map((path) => path.getAttribute("d")).join());

test("stepping shows each packet arrive, wait, leave or be dropped, and the address keeps the step", async (t) => {
  const page = await open(t, `${LONE_BURST}&played=0`);
  const seen = [];
  for (let step = 0; step < 15; step++) {
    await press(page, "Step");
    const told = (await page.locator(".moment").innerText()).match(/Bursty packet ([^.]*)/);
    if (told) seen.push(`${told[1]}: ${await counts(page, 1)}`);
  }
  assert.deepEqual(seen, [
    "1 arrives: 1,0,0,0",
    "2 arrives: 2,1,0,0",
    "3 arrives: 3,2,0,0",
    "4 is dropped: 4,2,0,1",
    "1 leaves: 4,1,1,1",
    "2 leaves: 4,0,2,1",
    "3 leaves: 4,0,3,1",
  ]);
  assert.deepEqual(await counts(page, 0), [4, 0, 4, 0]);
  await press(page, "Back");
  const [words, picture] = [await page.locator(".moment").innerText(), await frame(page)];
  await page.reload();
  await reaches(page);
  assert.deepEqual([await page.locator(".moment").innerText(), await frame(page)], [words, picture]);
  assert.match(words, /packet \d/);
});

/** The different frames of a second and a half of play. */
async function framesOfPlay(page) {
  await press(page, "Play");
  const frames = new Set();
  for (const end = Date.now() + 1500; Date.now() < end || frames.size < 2; ) frames.add(await frame(page));
  await press(page, "Pause");
  return frames;
}

test("it stands still until it is played, and pauses where it is", async (t) => {
  const page = await open(t, "packets");
  assert.match(await page.locator(".moment").innerText(), /is dropped/);
  await framesOfPlay(page);
  const paused = await frame(page);
  assert.ok(keys(page).get("played") > 0);
  await page.waitForTimeout(200);
  assert.equal(await frame(page), paused);
});

test("with reduced motion, play goes from one event to the next", async (t) => {
  const page = await open(t, "packets", { reducedMotion: "reduce" });
  await framesOfPlay(page);
  assert.match(await page.locator(".moment").innerText(), /packet \d+ (arrives|leaves|is dropped)/);
});

test("the film ends with the counts of the finding", async (t) => {
  const page = await open(t, "packets?played=1");
  const lost = Number((await page.locator(".finding").innerText()).match(/bursty traffic (\d+)/)[1]);
  assert.deepEqual([await counts(page, 0), await counts(page, 1)], [[200, 0, 200, 0], [200, 0, 200 - lost, lost]]);
});

test("predictions outlast a reload, and are handed in as one file or on paper", async (t) => {
  const page = await open(t, "tcp?algorithm=reno&flows=1&link=10Mbit/s&rtt=60ms&buffer=10packets&lesson=bufferbloat:1");
  const box = page.getByRole("textbox", { name: "Your prediction" });
  const answers = ["Never idle", "<b>Half</b> of them,\nI think"];
  await box.fill(answers[0]);
  await page.getByRole("link", { name: "Stairwave" }).click();
  await page.getByRole("link", { name: /Take a first course/ }).click();
  await box.pressSequentially(answers[1]);
  await press(page, "Next");
  assert.equal(await box.inputValue(), "");
  await press(page, "Previous");
  await page.reload();
  await reaches(page);
  assert.equal(await box.inputValue(), answers[1]);

  await press(page, "Hand in…");
  await page.getByLabel("Your name").fill("Zoë");
  const file = String(await saved(page, page.getByRole("button", { name: "Save as one file" })));
  assert.match(file, /^Predictions of Zoë\n\nA first queue.*step 1: .*\nQuestion: Keep the load.*\nPrediction: <b>Half<\/b> of them,\nI think\n\nTCP.*\nQuestion: The bandwidth-delay product is 50 packets.*\nPrediction: Never idle\n$/);

  await press(page, "Clear them all");
  assert.equal(await box.inputValue(), "");
  await press(page, "Bring them back");
  await page.evaluate(() => (globalThis.print = () => {}));
  await press(page, "Print");
  await page.emulateMedia({ media: "print" });
  await page.locator(".paper").waitFor();
  assert.deepEqual(await page.locator(".paper .answer").allInnerTexts(), answers.toReversed());
  assert.ok(await page.locator(".figure").isHidden());
});

test("where storage is full, a prediction is still handed in, and the student is told", async (t) => {
  const refuse = () => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  };
  const page = await open(t, "packets?lesson=queues:1", { setUp: (page) => page.addInitScript(refuse) });
  await page.getByRole("textbox", { name: "Your prediction" }).fill("A third");
  assert.ok(await page.getByText("hand your predictions in before you leave").isVisible());
  await press(page, "Hand in…");
  assert.match(String(await saved(page, page.getByRole("button", { name: "Save as one file" }))), /Prediction: A third/);
});

test("an answer that is asked for first makes its change, so that it agrees with the picture", async (t) => {
  const page = await open(t, "packets?burst=1&lesson=queues:1");
  await press(page, "See why");
  const lost = await page.locator(".why .number").first().innerText();
  assert.ok(lost > 0 && (await page.locator(".finding").innerText()).includes(`bursty traffic ${lost}.`));
});

test("each lesson of the first course leads to the next, and the last to the papers", async (t) => {
  const page = await open(t, "packets?lesson=queues:4");
  for (const next of ["trunks", "microburst", "bufferbloat", "stairs"]) {
    while (await page.getByRole("button", { name: "Next", exact: true }).isEnabled()) await press(page, "Next");
    await press(page, "Do it for me");
    await press(page, "See why");
    assert.doesNotMatch(await page.locator(".lesson .words").innerText(), /–|\{/);
    await press(page, /^Next lesson/);
    assert.equal(keys(page).get("lesson"), `${next}:1`);
  }
});
