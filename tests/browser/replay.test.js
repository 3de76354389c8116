// From a capture to the verdict, the burst's sender and the report; and from a log to a rate limit.
import assert from "node:assert/strict";
import { test } from "node:test";
import { exported, field, isSeen, keys, opener, press, reaches, saved, unfold } from "./harness.js";
import { drop, input, pick } from "./samples.js";

const open = opener();
const finding = async (page) => (await page.locator(".finding").innerText()).replaceAll(/\s+/g, " ");
const pages = (pdf) => pdf.toString("latin1").match(/\/Type\s*\/Page\b/g).length;

async function withOffice(t, link, options) {
  const page = await open(t, link, options);
  await drop(page.locator("main"), [["office.pcap", input("office.pcap")]]);
  await page.waitForURL(/office\.pcap/);
  await reaches(page);
  return page;
}

for (const width of [1440, 360]) {
  test(`a dropped capture leads to the verdict, the burst's sender and the report, at ${width} px`, async (t) => {
    // The counts are those of a reference case.
    const page = await withOffice(t, "replay?link=10.139Mbit/s", { viewport: { width, height: 900 } });
    assert.match(await finding(page), /^No: a link of 10.139 Mbit\/s with a buffer of 64 kB drops 2.53% of the packets \(76 of 3000\)/);
    assert.match(await page.getByRole("list", { name: "The path of the packets" }).innerText(), /Buffer 64 kB\s+drops 76/);

    const worst = page.getByRole("group", { name: "The worst bursts" }).locator("tbody tr").first();
    assert.match(await worst.innerText(), /^3\.217 s.*\s76\s+181,680\sB from 192\.0\.2\.77$/s);
    await worst.getByRole("button").press("Enter");
    await reaches(page);
    const [from, to] = keys(page).get("zoom").split(",").map(parseFloat);
    assert.ok(from < 3.217 && to > 3.2185 && to - from < 0.01, keys(page).get("zoom"));
    assert.ok(await page.locator("main canvas").first().evaluate(isSeen));
    assert.match(await page.locator("main canvas").last().getAttribute("aria-label"), /^Packets:.*dropped:.*delivered:/);
    assert.ok(!page.url().includes("192.0.2"));

    await press(page, "Report");
    const html = (await saved(page, page.getByRole("button", { name: "Save as HTML" }))).toString();
    const report = await page.context().newPage();
    const fetched = [];
    report.on("request", (request) => fetched.push(request.url()));
    await report.setContent(html);
    assert.match(await report.locator("h1").innerText(), /^Will a link of 10.139 Mbit\/s .*office\.pcap/);
    assert.match(await report.locator("main").innerText(), /No: .*Timeline.*192\.0\.2\.77.*Recommendation.*would be enough.*Caveats.*TCP/s);
    assert.deepEqual([fetched, pages(await report.pdf({ format: "Letter" }))], [[], 1]);
  });
}

test("the page prints as the one-page report, even with many classes, stages and caveats", async (t) => {
  const stages = "before=hop(1Gbit/s,1MB)&before=shaper(50Mbit/s,30kB,1MB)&before=policer(60Mbit/s,20kB)&before=hop(40Mbit/s,90packets)";
  const models = Array.from({ length: 7 }, (_, i) => `source=onoff(${i + 1}00kbit/s,1s,2s)`).join("&");
  for (const link of ["replay", `replay?source=trace(sample:office)&${models}&${stages}&order=drr&speed=1.1&target=1e-9`]) {
    const page = await open(t, link);
    // The report's code is fetched after the first chart, so its heading must be there before the printing.
    await page.emulateMedia({ media: "print" });
    await page.getByRole("heading", { name: "Caveats" }).waitFor();
    assert.equal(await page.locator(".form").isVisible(), false);
    await page.emulateMedia({ media: null });
    await page.locator(".paper").waitFor({ state: "detached" });
    assert.equal(pages(await page.pdf({ format: "Letter" })), 1, link);
  }
});

test("what is offered as enough turns the verdict, and Back returns", async (t) => {
  const page = await withOffice(t, "replay?delay=1s");
  await page.getByRole("link", { name: /^Try a buffer of/ }).click();
  await reaches(page);
  assert.match(await finding(page), /^Yes: /);
  await page.goBack();
  await reaches(page);
  assert.match(await finding(page), /^No: /);
});

test("a buffer in packets stays in packets under its slider, and an answer becomes the next given", async (t) => {
  const page = await withOffice(t, "replay?buffer=20packets&delay=1s&target=0");
  await page.getByRole("slider", { name: "Buffer slider" }).press("ArrowRight");
  await reaches(page);
  assert.equal(await field(page, "buffer").inputValue(), "21packets");
  await page.getByLabel("Find", { exact: true }).selectOption("packets");
  await reaches(page);
  const [, least] = /^The least buffer is (\d+) packets/.exec(await finding(page));
  await page.getByLabel("Find", { exact: true }).selectOption("verdict");
  await reaches(page);
  assert.match(await finding(page), new RegExp(`^Yes: .* buffer of ${least} packets drops none`));
});

test("classes and a stage are added in the form, and each has its results", async (t) => {
  const page = await withOffice(t, "replay?link=4.273Mbit/s&buffer=20packets");
  await press(page, "+ Add class");
  for (const [place, condition] of ["dscp=46", "dscp=0"].entries()) {
    await page.getByText("Choose a part of it").nth(place).click();
    await field(page, "source.where").nth(place).fill(condition);
  }
  await unfold(page);
  await page.getByLabel("Serve classes", { exact: true }).selectOption("priority");
  await reaches(page);
  // A reference case again.
  assert.match(await page.getByRole("group", { name: "By class" }).innerText(), /1: dscp=46\s+\d+\s+0 \(0%\).*2: dscp=0\s+\d+\s+209 \(8\.64%\)/s);
  await page.getByLabel("Stage before the link", { exact: true }).selectOption("policer");
  await reaches(page);
  assert.match(await page.getByRole("list", { name: "The path of the packets" }).innerText(), /Policer 8 Mbit\/s, burst 30 kB\s+drops \d+/);
  await page.goBack();
  await reaches(page);
  assert.equal(await field(page, "before.rate").count(), 0);
});

test("the curves against the buffer are computed when their tab is opened", async (t) => {
  const page = await open(t, "replay");
  await press(page, "Loss by buffer");
  const [own, promise] = (await exported(page)).curves;
  assert.deepEqual([own.name, promise.name], ["replay", "poisson-calculator"]);
  assert.ok(own.x.length > 20 && own.y[0] > 0.1 && own.y.at(-1) === 0);
});

test("a log of requests leads from its trace to nginx's lines, which can be copied", async (t) => {
  const page = await open(t, "trace", { permissions: ["clipboard-read", "clipboard-write"] });
  await pick(page, "access.log", input("access-log.log"));
  await page.getByRole("link", { name: "Size a limit on requests" }).click();
  await page.waitForURL(/bucket/);
  await reaches(page);
  const [, least] = /is (\d+) requests/.exec(await finding(page));
  await press(page, "Copy");
  assert.match(await page.evaluate(() => navigator.clipboard.readText()), new RegExp(`^limit_req_zone .*\\nlimit_req .* burst=${least - 1} nodelay;$`));
});
