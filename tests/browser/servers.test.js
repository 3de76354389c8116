// Servers in the page: a dropped log, its column of service times, and the search for the servers.
import assert from "node:assert/strict";
import { test } from "node:test";
import { field, keys, opener, reaches } from "./harness.js";
import { drop } from "./samples.js";

const open = opener();

/** Five requests come together once a minute, and each takes 2 s. */
const LOG = `time_s,service_s\n${Array.from({ length: 100 }, (_, request) => `${60 * Math.floor(request / 5)},2`).join("\n")}`;

for (const width of [1440, 360]) {
  test(`a dropped log is sized by its own service times, at ${width} px`, async (t) => {
    const page = await open(t, "servers", { viewport: { width, height: 800 } });
    const finding = page.locator(".finding");
    await drop(page.locator("h1"), [["requests.csv", LOG]]);
    await finding.getByText("The times of service are assumed").waitFor();
    await page.getByRole("link", { name: "Take the service from service_s" }).click();
    await reaches(page);
    assert.equal(await page.locator("#service-0-mean").count(), 0);

    // With two servers the five wait 0, 0, 2, 2 and 4 s.
    await field(page, "servers").fill("2");
    await reaches(page);
    assert.match(await finding.innerText(), /60% of the 100 requests have to wait; the mean wait is 1\.6\ss/);
    await page.locator("[name=solve]").selectOption("servers");
    await field(page, "wait").fill("3s");
    await reaches(page);
    assert.match(await finding.innerText(), /^You need 3 servers .* The Poisson formula would have said 2, with which that share is 20%/);
  });
}

test("the menu opens the planner on loss, and a link that names no measure keeps overflow", async (t) => {
  const page = await open(t, "plan?simulate=0");
  assert.equal(await page.locator("[name=measure]").inputValue(), "overflow");
  await page.getByRole("link", { name: "Plan a link" }).click();
  await page.locator(".finding").getByText("loss target").waitFor();
  assert.equal(keys(page).get("measure"), "loss");
});
