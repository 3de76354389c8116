// Simulation in the pool of workers.
import assert from "node:assert/strict";
import { test } from "node:test";
import { field, opener, picture, reaches, unfold } from "./harness.js";

const open = opener();
const GAUSSIAN = "gaussian?cov=ar(var:100,r:0.9)&kappa=10&x=50,200";

async function table(page) {
  await page.getByText("Table", { exact: true }).click();
  return page.locator(".numbers").innerText();
}

const withCores = (count) => (page) =>
  page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), count);

test("a seed gives the same digits on one worker and on three", async (t) => {
  const tables = [];
  for (const cores of [1, 3]) {
    const page = await open(t, GAUSSIAN, { setUp: withCores(cores) });
    await unfold(page);
    await field(page, "simulate").check();
    await reaches(page);
    assert.equal(page.workers().length > 1, cores > 1);
    tables.push(await table(page));
  }
  assert.match(tables[0], /Simulated/);
  assert.equal(tables[0], tables[1]);
});

test("points appear while it runs, and stay when it is stopped", async (t) => {
  const bare = await picture(await open(t, GAUSSIAN));
  const page = await open(t, `${GAUSSIAN}&simulate=1&precision=1e-4&budget=1e12`, { state: "computing" });
  await page.waitForFunction(() => document.querySelector("progress")?.value > 0);
  await page.locator(".legend", { hasText: "simulated" }).waitFor();
  await page.getByRole("button", { name: "Stop" }).click();
  await reaches(page);
  assert.match(await page.locator(".details").innerText(), /stopped early/);
  assert.ok((await picture(page)) !== bare);
});
