// The actions of the random walk. Each gives words for what it did, or nothing if the page has no place for it.
import { BAD, PROSE, amounts, csv, drop, input, paste, pick } from "./samples.js";

const BAD_TEXTS = ["", "0,9", "-1", "abc", "1e999", "2)", "(", '"', "1,n:2", "<b>&=#%", "  "];
const FILES = [
  ["a.csv", csv(1000)],
  ["a.csv", csv(2000)],
  ["b, (2).csv", csv(3000)],
  ["column.txt", amounts(1500).join("\n")],
  ["long.csv", input("long-series.csv")],
  ["sar.txt", input("sar-text.txt")],
  ["office.pcap", input("office.pcap")],
  ["flows.txt", "size,cdf\n100,0.5\n1000,0.9\n10000,1\n"],
];

/** Does `act` to a random one of the visible and enabled controls that `selector` finds. */
const some = (selector, act) => async (page, random) => {
  const control = random.among(await page.locator(`:is(${selector}):not(:disabled)`).locator("visible=true").all());
  if (!control) return undefined;
  const words = await control.evaluate((element) => element.id || element.ariaLabel?.slice(0, 30) || element.textContent);
  // A notice may lie over it, as it would for a user.
  if (!selector.includes(".inbox")) while (await page.locator(".inbox .close").count()) await page.locator(".inbox .close").first().click();
  await control.evaluate((element) => element.scrollIntoView({ block: "center" }));
  return `${words} ${(await act(control, random, page)) ?? ""}`;
};

const click = (selector) => some(selector, (control) => control.click());

/** Types `text` key by key over what the field holds, and leaves the field. */
async function type(control, text) {
  await control.selectText();
  await control.press("Backspace");
  await control.pressSequentially(text);
  await control.blur();
  // After a burst of keys faster than browsers take addresses, the last is written up to 350 ms late.
  await control.page().waitForTimeout(400);
  return JSON.stringify(text);
}

/** Presses the mouse at one share of the control's width, and releases it at another. */
async function dragAcross(page, control, from, to) {
  const { x, y, width, height } = await control.boundingBox();
  await page.mouse.move(x + from * width, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + to * width, y + height / 2, { steps: 4 });
  await page.mouse.up();
  return `${from.toFixed(2)} to ${to.toFixed(2)}`;
}

/** A value near that of a field, or another sweep. */
function nearby(text, random) {
  if (text === "auto") return random.among(["lin(1,50,50)", "0.2,0.5,0.7", "log(0.01,0.9,30)", "lin(1ms,90ms,30)", "lin(1kB,90kB,30)"]);
  if (text === "") return random.among(["3", "40ms", "B", "200"]);
  return text.replace(/\d+(\.\d+)?(?!.*\d[^)]*,)/, (number) => String(Number((number * random.among([0.5, 0.9, 1.1, 2])).toPrecision(3))));
}

const give = (files) => async (page, random) => {
  const [name, content] = random.among(files);
  const zones = await page.locator(".zone, .drop").count();
  const zone = Math.floor(random.share() * zones);
  // Dropping leads away from a study that takes no file, so there it is done less often.
  if (zones && random.share() < 0.6) await pick(page, name, content, null, zone);
  else if (zones || random.share() < 0.15) await drop(page.locator("h1"), [[name, content], random.among(files)].slice(0, random.among([1, 2])));
  else return undefined;
  return name;
};

export const ACTIONS = {
  tab: click('.tabs [aria-pressed="false"]'),
  preset: click(".presets a"),
  hide: click(".legend button"),
  tool: click(".toolbar button"),
  zoom: click('.toolbar [aria-label^="Zoom"]'),
  pin: click('.toolbar [title^="Keep this"]'),
  unpin: click(".pins button"),
  add: click(".form .add"),
  remove: click(".form .remove"),
  unfold: click(".form summary"),
  answer: click(".form .offers button"),
  preview: click(".preview button"),
  burst: click(".visits button"),
  notice: click(".inbox button"),
  forget: click(".zone .kept button"),
  door: click(".door a"),
  explain: click(".term"),
  step: click(".film button:not(.primary)"),
  lesson: click(".lesson .head > button:not([aria-haspopup]), .lesson .actions > button"),
  predict: some(".prediction", (box, random) => type(box, random.among(BAD_TEXTS))),
  switch: click(".form [type=checkbox]"),
  slider: some(".form [type=range], .player input, .wave input", (slider, random, page) => dragAcross(page, slider, random.share(), random.share())),
  arrows: some(".form [type=range], main canvas, .target", async (control, random, page) => {
    const key = random.among(["ArrowLeft", "ArrowRight"]);
    await control.focus();
    for (let repeats = 0; repeats < 3; repeats++) await page.keyboard.down(key);
    await page.keyboard.up(key);
    return key;
  }),
  pan: some("main canvas", (canvas, random, page) => dragAcross(page, canvas, 0.5, random.among([0.3, 0.5, 0.7]))),
  "double click": some("main canvas", (canvas) => canvas.dblclick({ force: true })),
  type: some(".form input[type=text]", async (field, random) => type(field, nearby(await field.inputValue(), random))),
  mistype: some(".form input[type=text]", (field, random) => type(field, random.among(BAD_TEXTS))),
  choose: some(".form select", async (menu, random) => {
    const options = await menu.locator("option:not([disabled])").evaluateAll((all) => all.map((option) => option.value));
    return (await menu.selectOption(random.among(options))).join();
  }),
  "good file": give(FILES),
  "bad file": give(Object.entries(BAD)),
  paste: async (page, random) => {
    if (!(await page.locator(".zone").count()) || (await page.locator(".inbox .close").count())) return undefined;
    const rows = random.among([PROSE, csv(1200).slice(0, 3000)]);
    await paste(page, rows);
    return rows.slice(0, 8);
  },
  back: async (page) => ((await page.evaluate(() => navigation.canGoBack)) ? page.goBack().then(() => "") : undefined),
  // An error hides most of the page from the comparison, so the walk leaves one sooner.
  "back from an error": async (page) =>
    (await page.locator('main[data-state="error"]').count()) ? ACTIONS.back(page) : undefined,
  forward: async (page) => ((await page.evaluate(() => navigation.canGoForward)) ? page.goForward().then(() => "") : undefined),
  reload: async (page, random) => (random.share() < 0.3 ? page.reload().then(() => "") : undefined),
  menu: async (page, random) => {
    if (random.share() > 0.3) return undefined;
    if (await page.locator(".brand button").isVisible()) await page.locator(".brand button").click();
    return click(".studies a")(page, random);
  },
  search: async (page, random) => {
    if (random.share() > 0.15) return undefined;
    if (await page.locator(".brand button").isVisible()) await page.locator(".brand button").click();
    const words = random.among(["M/M/1", "erlang c", "policer", "Hurst", "whitt", "figure 2"]);
    await page.getByRole("searchbox").fill(words);
    await page.getByText("Found", { exact: true }).waitFor();
    await page.keyboard.press("Enter");
    return words;
  },
  home: async (page, random) => (random.share() < 0.15 ? click(".brand a")(page, random) : undefined),
  onward: async (page, random) => (random.share() < 0.3 ? click(".details .actions a")(page, random) : undefined),
};
