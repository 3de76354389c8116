// Typing, errors and the keys that change together.
import assert from "node:assert/strict";
import { test } from "node:test";
import { field, isSeen, keys, opener, press, reaches, unfold } from "./harness.js";

const open = opener();
const PHONE = { viewport: { width: 360, height: 740 } };

test("a decimal comma is an error at its own field, and reaches no other", async (t) => {
  const page = await open(t, "gaussian?cov=ar(var:100,r:0.9)");
  await field(page, "cov.r").fill("0,9");
  await reaches(page, "error");
  for (const fresh of [page, await open(t, page.url(), { state: "error" })]) {
    assert.match(await fresh.getByRole("alert").innerText(), /^Correlation: "0,9" has a comma/);
    assert.deepEqual([await field(fresh, "cov.r").inputValue(), await field(fresh, "cov.period").inputValue()], ["0,9", ""]);
  }
  await field(page, "cov").fill("ar(var:100,r:0,9)");
  await page.getByText("0,9 is read as two arguments").waitFor();
  await unfold(page);
  await field(page, "x").fill("0,5");
  await page.getByText("For one, write 0.5.").waitFor();

  const plan = await open(t, "plan?simulate=0");
  for (const [key, text, one] of [["buffer", "0,5MB", "0.5MB"], ["buffer", "1,5 MB", "1.5 MB"], ["sources", "1,500", "1500"]]) {
    await field(plan, key).fill(text);
    await plan.getByText(`For one, write ${one}.`).waitFor();
  }
});

test("a value is taken as people type it, and the field says how it was read", async (t) => {
  const page = await open(t, "plan?solve=overflow&simulate=0&link=85Mbit/s");
  const before = await page.locator(".finding").innerText();
  await field(page, "link").fill("85 mbps");
  await reaches(page);
  assert.equal(await page.locator(".form .reading").innerText(), "Read as 85 Mbit/s.");
  assert.equal(await page.locator(".finding").innerText(), before);
  await page.getByText('Link rate: "85 mbps" is taken as 85 Mbit/s.').waitFor();
});

test("a link opens as it was sent, whatever a mail program did to it", async (t) => {
  const page = await open(t, "Plan?Solve=Overflow&simulate=false&link=85Mbit/s&v=1&utm_source=mail");
  const [site, finding] = [page.url().split("#")[0], await page.locator(".finding").innerText()];
  assert.match(finding, /85\sMbit\/s, an unlimited queue .* by the formulas/);
  assert.equal(await page.locator('select[name="solve"]').inputValue(), "overflow");
  const query = "solve=overflow&simulate=0&link=85Mbit/s";
  for (const rest of [`#/plan%3F${query}`, `?fbclid=1%23/plan?${query}`, `%23/plan?${query}`, `#/plan?${query}:~:text=link`]) {
    assert.equal(await (await open(t, site + rest)).locator(".finding").innerText(), finding, rest);
  }
});

for (const [name, look] of [["a projector", { viewport: { width: 1280, height: 720 } }], ["a phone", PHONE]]) {
  test(`on ${name}, an error that is out of view is repeated beside the chart`, async (t) => {
    const page = await open(t, "loss-curve", look);
    await field(page, "off.mean").click();
    await field(page, "off.mean").fill("2");
    await reaches(page, "error");
    const [error, echo] = [page.locator(".form .error"), page.locator(".echo p")];
    assert.match(await echo.innerText(), /^Link rate per source: load is [\d.]+; raise it above/);
    assert.ok((await echo.evaluate(isSeen)) && !(await error.evaluate(isSeen)));
    await page.getByRole("button", { name: "Show me" }).click();
    await echo.waitFor({ state: "detached" });
    assert.ok(await error.evaluate(isSeen));
  });
}

test("a wrong address that Back leads to shows no curve of another", async (t) => {
  const page = await open(t, "stairwave?alpha=0", { state: "error" });
  await field(page, "alpha").fill("3");
  await reaches(page);
  await page.goBack();
  await reaches(page, "error");
  assert.equal(await page.locator(".finding").innerText(), "");
});

test("paired on and off laws come and go together", async (t) => {
  const page = await open(t, "loss-curve");
  await page.getByRole("link", { name: "Correlation bends the curve" }).click();
  await press(page, /^Remove on time 1/);
  await press(page, /^\+ Add on time/);
  const laws = ["exp(mean:2)", "exp(mean:1.6)", "exp(mean:1.6)"];
  assert.deepEqual([keys(page).getAll("on"), keys(page).getAll("off")], [laws, laws]);
  await page.getByRole("button", { name: /^Remove on time 1/ }).dblclick();
  await reaches(page);
  assert.equal(keys(page).getAll("on").length, 2);
});

test("switching Find keeps the answer just found", async (t) => {
  const page = await open(t, "plan");
  await page.getByRole("link", { name: "Calls beside video" }).click();
  await reaches(page);
  const [, calls] = (await page.locator(".finding").innerText()).match(/carries ([\d,]+)/);
  await page.getByLabel("Find", { exact: true }).selectOption("link");
  await reaches(page);
  assert.equal(await field(page, "sources").nth(1).inputValue(), calls.replace(",", ""));
  const [, link] = (await page.locator(".finding").innerText()).match(/link of ([\d.]+)\sMbit/);
  assert.ok(Math.abs(link - 70) < 1.5, link);
  await page.getByLabel("Find", { exact: true }).selectOption("overflow");
  assert.equal(await field(page, "link").inputValue(), `${link}Mbit/s`);
});

test("the address catches up with more keys than a browser takes addresses for", async (t) => {
  const page = await open(t, "stairwave");
  const text = "x".repeat(250);
  await field(page, "alpha").selectText();
  await page.keyboard.type(text);
  await page.waitForURL((url) => url.hash.includes(`alpha=${text}&`));
  assert.equal(await field(page, "alpha").inputValue(), text);
});

test("a term that is typed over leaves no error of its old arguments", async (t) => {
  const page = await open(t, "multiplex?source=fbm(mean:1Mbit/s,sd:1kbit/s,hurst:1.6)", { state: "error" });
  await field(page, "source").fill("nothing");
  await reaches(page, "error");
  assert.deepEqual((await page.locator(".form .error").allInnerTexts()).map((text) => text.split(";")[0]), ['Source: "nothing" is not known here']);
});
