// Files are known by their content, read before they replace anything, and kept on the device.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { field, keys, opener, picture, press, reaches } from "./harness.js";
import { BAD, PROSE, amounts, csv, drop, paste, pick } from "./samples.js";

const open = opener();
const PLAN = "plan?source=trace(sample:video)&sources=1&simulate=0";
const TWO_CLASSES = `${PLAN}&source=trace(sample:lan)&sources=1`;

const finding = (page) => page.locator(".finding").innerText();
const names = (page) => page.locator(".zone b").allInnerTexts();

/** The mean rate of each of a plan's files, in kbit/s, from its notes. */
async function rates(page) {
  const notes = await page.locator(".details").innerText();
  const found = notes.matchAll(/with a mean rate of ([\d.]+) (k|M)bit/g);
  return Array.from(found, ([, number, prefix]) => Math.round(number * (prefix === "M" ? 1000 : 1)));
}

/** Gives a file of one column, and answers the questions about it. */
async function giveColumn(page, name, mean) {
  await pick(page, name, amounts(mean).join("\n"), "error");
  await press(page, "Other amounts or rates", "error");
  await field(page, "source.unit").fill("B");
  await field(page, "source.slot").fill("10ms");
  await reaches(page);
}

test("a picture, an empty file or prose leaves the working file and its settings", async (t) => {
  const page = await open(t, "trace");
  await giveColumn(page, "work.txt", 1000);
  const before = [page.url(), await finding(page), await picture(page)];
  const assertRefused = async (name) => {
    await page.getByRole("alert").filter({ hasText: name }).waitFor();
    await reaches(page);
    assert.ok(String([page.url(), await finding(page), await picture(page)]) === String(before), name);
  };
  for (const [name, content] of [...Object.entries(BAD), ["work.txt", ""]]) {
    await pick(page, name, content);
    await assertRefused(name);
  }
  await drop(page.locator("h1"), [["picture.png", BAD["picture.png"]]]);
  await assertRefused("picture.png");
  await paste(page, PROSE);
  await assertRefused("does not look like a table");
  await page.getByRole("button", { name: "Paste…" }).click();
  assert.equal(await page.getByRole("textbox", { name: "Rows" }).inputValue(), PROSE);
  await page.keyboard.press("Escape");
  await press(page, "Dismiss");
  assert.equal(await page.getByRole("alert").count(), 0);
});

test("a refused file that a setting or another study could read has a way on", async (t) => {
  const page = await open(t, PLAN);
  await pick(page, "short.txt", "1\n2\n3\n");
  await press(page, "Use it, and set how to read it", "error");
  assert.match(await page.locator(".question").innerText(), /What does each row hold/);
  await pick(page, "flows.txt", "size,cdf\n100,0.5\n1000,0.9\n10000,1\n", "error");
  await press(page, "Open in Analyse my trace");
  assert.match(await finding(page), /^These flows average 1\.45\skB/);
});

test("a file outlasts a reload, in every tab, until it is forgotten", async (t) => {
  const page = await open(t, "trace");
  await giveColumn(page, "work.txt", 1000);
  assert.match(await page.locator(".zone").innerText(), /Kept on this device/);
  const before = await picture(page);
  await page.reload();
  await reaches(page);
  assert.ok((await picture(page)) === before);

  const other = await page.context().newPage();
  await other.goto(page.url().split("#")[0]);
  await press(other, "Files");
  await other.getByRole("link", { name: "work.txt" }).click();
  await other.getByText(/averages 800\skbit/).waitFor();

  await press(page, "Forget it", "error");
  assert.equal(await finding(page), "");
  await reaches(other, "error");
  await page.reload();
  await reaches(page, "error");
  assert.match(await page.locator(".form").getByRole("alert").innerText(), /^File: "work\.txt" is needed, and is not on this device$/);
  await pick(page, "renamed.txt", amounts(1000).join("\n"));
  assert.match(await finding(page), /averages 800\skbit/);
  await press(page, "Files");
  await press(page, "Forget renamed.txt", "error");
  await page.getByText("No file is kept").waitFor();
});

const refusals = {
  "storage is full": () => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  },
  "blocks storage": () => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("", "SecurityError");
    };
    globalThis.BroadcastChannel = IDBFactory.prototype.open;
  },
};

for (const [words, refuse] of Object.entries(refusals)) {
  test(`a file is used though the browser says: ${words}`, async (t) => {
    const page = await open(t, "trace", { setUp: (page) => page.addInitScript(refuse) });
    await pick(page, "a.csv", csv(1000));
    assert.match(await finding(page), /averages 800\skbit/);
    assert.ok((await page.locator(".zone").innerText()).includes(`${words}, so give it again`));
  });
}

test("two files of one name stay two, across a reload, Back and the command", async (t) => {
  const page = await open(t, TWO_CLASSES);
  await pick(page, "it's.csv", csv(1000));
  await pick(page, "it's.csv", csv(2000), "ready", 1);
  await page.reload();
  await reaches(page);
  assert.deepEqual(await rates(page), [800, 1600]);
  await pick(page, "it's.csv", csv(3000));
  assert.deepEqual(await rates(page), [2400, 1600]);
  await page.goBack();
  await reaches(page);
  assert.deepEqual(await rates(page), [800, 1600]);

  await press(page, "Share");
  const command = await page.getByLabel("On the command line").inputValue();
  const words = String(execFileSync("sh", ["-c", command.replace("stairwave", "printf '%s\\n'")])).trim().split("\n");
  assert.deepEqual(words.slice(2), ["--trace", "it's.csv", "--trace", "folder-2/it's.csv"]);
});

test("a paste fills its own class alone, though the other waits for an earlier paste", async (t) => {
  const page = await open(t, TWO_CLASSES.replace("sample:video", "file:pasted-1.txt"), { state: "error" });
  await paste(page, csv(2000), 1);
  await page.locator(".zone .kept").waitFor();
  await reaches(page, "error");
  assert.deepEqual(await names(page), ["pasted-1.txt", "pasted-2.txt"]);
  await paste(page, csv(1000));
  await reaches(page);
  assert.deepEqual(await rates(page), [800, 1600]);
});

test("another file takes the settings of a link only when asked to, and the link's own file at once", async (t) => {
  const first = await open(t, "trace");
  await giveColumn(first, "work.txt", 1000);
  const page = await open(t, first.url(), { state: "error" });
  await pick(page, "work.txt", amounts(2000).join("\n"), "error");
  assert.equal(await field(page, "source.slot").inputValue(), "");
  await press(page, "Read it with those settings");
  assert.match(await finding(page), /averages 1\.6\sMbit/);

  const released = await open(t, "trace?source=trace(kind:amounts,unit:B,slot:10ms,file:work.txt)&v=1", { state: "error" });
  await drop(released.locator("h1"), [["work.txt", amounts(1000).join("\n")]]);
  await released.getByText(/averages 800\skbit/).waitFor();
});

test("a drop beside the zones asks where the file goes", async (t) => {
  const page = await open(t, TWO_CLASSES);
  await pick(page, "a.csv", csv(1000));
  const address = page.url();
  await drop(page.locator("h1"), [["b.csv", csv(2000)]]);
  await page.getByText("Where should it go?").waitFor();
  assert.equal(page.url(), address);
  await press(page, "As Source 2");
  assert.deepEqual(await rates(page), [800, 1600]);
  await drop(page.locator("h1"), [["c.csv", csv(3000)]]);
  await press(page, "Add as another source");
  assert.deepEqual(await rates(page), [800, 1600, 2400]);
  await drop(page.locator(".zone").nth(1), [["d.csv", csv(4000)]]);
  await reaches(page);
  assert.deepEqual(await rates(page), [800, 3200, 2400]);
});

test("a file of the user's starts at one source, in place of the sample's hundred", async (t) => {
  const page = await open(t, "plan?simulate=0");
  await drop(page.locator("h1"), [["a.csv", csv(1000)]]);
  await reaches(page);
  assert.match(await finding(page), /^1\ssource needs/);
});

test("files that are dropped together are all taken", async (t) => {
  const files = [["a.csv", csv(1000)], ["empty.csv", ""], ["b.csv", csv(2000)]];
  const plan = await open(t, PLAN);
  await drop(plan.locator("h1"), files);
  await reaches(plan);
  assert.deepEqual(await rates(plan), [800, 1600]);
  assert.match(await plan.getByRole("alert").innerText(), /^empty\.csv is empty/);

  const page = await open(t, "stairwave");
  await drop(page.locator("h1"), files);
  await reaches(page);
  assert.match(await finding(page), /averages 800\skbit/);
  await press(page, "Traffic, in place of a.csv");
  assert.match(await finding(page), /averages 1\.6\sMbit/);
  await page.getByLabel("Use a kept file").selectOption({ index: 1 });
  await reaches(page);
  assert.match(await finding(page), /averages 800\skbit/);
});

test("a held file is used only where the address names it", async (t) => {
  const page = await open(t, "trace");
  await giveColumn(page, "work.txt", 1000);
  await page.getByRole("link", { name: "Voice or video on one link" }).click();
  await page.locator('[name="source.form"]').selectOption("trace");
  await page.waitForURL(/source=trace/);
  assert.match(keys(page).get("source"), /^trace\(kind:amounts,unit:B,slot:10ms,file:work\.txt,id:[0-9a-f]{12}\)$/);
  await page.getByText("web address holds all but the file").waitFor();

  await page.goto(`${page.url().split("#")[0]}#/trace?source=trace()`);
  await reaches(page, "error");
  assert.match(await page.getByRole("alert").innerText(), /^File: is missing; give one/);
});

test("reading a file can be cancelled", async (t) => {
  const page = await open(t, "trace");
  const address = page.url();
  await page.evaluate(() => (globalThis.stairwaveWorker = () => new Worker(URL.createObjectURL(new Blob([""])))));
  await pick(page, "slow.csv", csv(1000), "computing");
  await press(page, "Cancel");
  assert.equal(page.url(), address);
});
