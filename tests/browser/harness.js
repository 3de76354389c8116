// Drives the built site in Chromium.
import assert from "node:assert/strict";
import { after, before } from "node:test";
import { launch, serve } from "./site.js";

export * from "./site.js";

/** Starts a browser and a server for one test file, and gives the function that opens a link in a new profile. */
export function opener(path) {
  let browser, site;
  before(async () => ([browser, site] = await Promise.all([launch(), serve(path)])));
  after(async () => {
    site.close();
    await browser.close();
  });
  return async (test, link = "", { state = "ready", setUp, ...options } = {}) => {
    const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
    const page = await context.newPage();
    page.setDefaultTimeout(60_000);
    page.faults = [];
    page.on("pageerror", (error) => page.faults.push(error.message));
    test.after(async () => {
      await context.close();
      assert.deepEqual(page.faults, []);
    });
    await setUp?.(page);
    await page.goto(link.includes("://") ? link : `${site.url}${link && "#/"}${link}`);
    if (state) await reaches(page, state);
    return page;
  };
}

/** Waits until the page has taken in the last input and is in `state`. */
export async function reaches(page, state = "ready") {
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  await page.waitForSelector(`main[data-state="${state}"]`, { state: "attached" }).catch(async () => {
    const alerts = await page.getByRole("alert").allInnerTexts();
    assert.fail(`${page.url()} did not reach the state ${state}. ${alerts.join(" ")}`);
  });
}

export const picture = (page) => page.locator("main canvas").first().evaluate((canvas) => canvas.toDataURL());

export const keys = (page) => new URLSearchParams(page.url().split("?")[1]);

export const field = (page, key) => page.locator(`main input[name="${key}"]`);

/** Opens the form's "More", where the seldom needed fields are. */
export const unfold = (page) => page.locator(".form details.more").evaluate((more) => void (more.open = true));

/** Drags the slider labelled `label` through the given shares of its width, calling `each` at every stop. */
export async function drag(page, label, shares, each) {
  const box = await page.getByRole("slider", { name: label }).first().boundingBox();
  const to = (share) => page.mouse.move(box.x + share * box.width, box.y + box.height / 2, { steps: 4 });
  await to(shares[0]);
  await page.mouse.down();
  for (const share of shares) {
    await to(share);
    await each?.();
  }
  await page.mouse.up();
}

/** Clicks the button `name`, and waits for `state`. */
export async function press(page, name, state = "ready") {
  await page.getByRole("button", { name, exact: typeof name === "string" }).click();
  await reaches(page, state);
}

/** Clicks `control`, and gives the content of the file that it saves. */
export async function saved(page, control) {
  const [download] = await Promise.all([page.waitForEvent("download"), control.click()]);
  return Buffer.concat(await (await download.createReadStream()).toArray());
}

/** The first chart's JSON, as Export gives it. */
export async function exported(page) {
  await page.getByRole("button", { name: "Export", exact: true }).click();
  const json = await saved(page, page.getByRole("button", { name: / as JSON$/ }).first());
  await page.keyboard.press("Escape");
  return JSON.parse(json);
}

/** Whether all of the element is on the screen with nothing over it. Run it in the page. */
export function isSeen(element) {
  const { left, top, width, height } = element.getBoundingClientRect();
  const isOnTop = (y) => element.contains(document.elementFromPoint(left + width / 2, y));
  return isOnTop(top + 2) && isOnTop(top + height - 2);
}
