// Long jobs and dying workers.
import assert from "node:assert/strict";
import { test } from "node:test";
import { field, opener, reaches } from "./harness.js";

const open = opener();
const LONG_JOB = "loss-curve?on=lognormal(sigma:1,mean:5)&off=exp(mean:10)&c=0.5&b=lin(1,2000,2000)";

test("a long job shows progress, leaves the page free, and yields to newer input", async (t) => {
  const page = await open(t, LONG_JOB, { state: "computing" });
  await page.waitForFunction(() => document.querySelector("progress")?.value > 0);
  const [busy] = page.workers();
  const cancelled = new Promise((resolve) => busy.once("close", resolve));
  await page.getByRole("button", { name: "Share" }).click();
  await page.getByRole("button", { name: "Close" }).click();
  assert.equal(await page.locator("main").getAttribute("data-state"), "computing");

  await field(page, "b").fill("1,2");
  await reaches(page);
  await cancelled;
  await page.getByText("Table", { exact: true }).click();
  await page.locator(".numbers").waitFor();
  assert.equal(await page.locator(".numbers tbody tr").count(), 2);
});

test("a long job draws a coarse curve first", async (t) => {
  const page = await open(t, LONG_JOB, { state: "computing" });
  await page.locator(".legend button").first().waitFor();
  assert.equal(await page.locator("main").getAttribute("data-state"), "computing");
});

test("a long job can be stopped", async (t) => {
  const page = await open(t, LONG_JOB, { state: "computing" });
  await page.getByRole("button", { name: "Stop" }).click();
  assert.match(await page.getByRole("alert").innerText(), /^Stopped/);
});

test("a worker that dies is replaced, with a message", async (t) => {
  const page = await open(t, "stairwave");
  // The first worker is a starter, which gives way to the worker with every study once that is here.
  await page.waitForSelector("html[data-kept]");
  await field(page, "cutoff").fill("122");
  await reaches(page);
  await page.workers().at(-1).evaluate(() => {
    self.onmessage = () => {
      throw new WebAssembly.RuntimeError("unreachable");
    };
  });
  await field(page, "cutoff").fill("123");
  await reaches(page, "error");
  assert.match(await page.getByRole("alert").innerText(), /A new one has taken its place/);
  await page.getByRole("button", { name: "Compute again" }).click();
  await reaches(page);
  page.faults = page.faults.filter((fault) => fault !== "unreachable");
});
