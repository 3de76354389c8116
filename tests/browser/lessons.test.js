// Lessons and guides, as a class meets them.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join, parse } from "node:path";
import { test } from "node:test";
import { ROOT, field, isSeen, keys, opener, press, reaches, saved } from "./harness.js";

const open = opener("/course/");
const PROJECTOR = { viewport: { width: 1280, height: 720 } };
const PHONE = { viewport: { width: 360, height: 740 } };

/** The name and the text of each file in `folder`. */
const files = (folder) =>
  readdirSync(join(ROOT, folder)).map((file) => [parse(file).name, readFileSync(join(ROOT, folder, file), "utf8")]);

const button = (page, name) => page.getByRole("button", { name, exact: true });

async function openLesson(page, text) {
  await button(page, "Lessons").click();
  const file = { name: "mine.txt", mimeType: "text/plain", buffer: Buffer.from(text) };
  await page.locator("dialog[open] input[type=file]").setInputFiles(file);
}

for (const [name, text] of files("lessons")) {
  test(`every step of the lesson ${name} opens, changes its scenario and explains it`, async (t) => {
    const [title, ...steps] = text.split("\n## ");
    const page = await open(t, "stairwave", PROJECTOR);
    await button(page, "Lessons").click();
    await page.getByRole("link", { name: title.replace("#", "").trim() }).click();
    await reaches(page);
    const [lesson, why] = [page.locator(".lesson"), page.locator(".lesson .why")];
    for (const [index, step] of steps.entries()) {
      const place = `${name}:${index + 1}`;
      assert.equal(keys(page).get("lesson"), place);
      assert.equal(await lesson.getByRole("heading").innerText(), step.split("\n")[0]);
      assert.ok(await why.isHidden(), place);
      assert.equal(await page.getByRole("alert").count(), 0, place);

      const control = page.locator(".form .wanted");
      const label = await control.locator("label").first().evaluate((label) => label.textContent.split(/\u00a0| (?=[a-z]+$)/)[0]);
      assert.ok(step.match(/^Try: .*/m)[0].includes(label), `${place} marks ${label}`);
      await page.waitForFunction(isSeen, await control.elementHandle());

      const finding = await page.locator(".finding").innerText();
      await press(page, "Do it for me");
      // The point of one step is that nothing changes.
      assert.equal((await page.locator(".finding").innerText()) === finding, place === "trunks:3", place);
      await press(page, "See why");
      assert.ok(await why.isVisible(), place);
      await page.waitForFunction(isSeen, await control.elementHandle());
      const numbers = await lesson.locator(".number").allInnerTexts();
      assert.equal(numbers.length, step.split("{").length - 1, place);
      numbers.forEach((number) => assert.match(number, /\d/, place));
      assert.equal(await page.getByRole("alert").count(), 0, place);
      if (index + 1 < steps.length) await press(page, index % 2 ? "Next" : "Go on");
    }
    assert.ok(await button(page, "Next").isDisabled());
    const isOfFirstCourse = ["queues", "trunks", "microburst", "bufferbloat"].includes(name);
    await press(page, isOfFirstCourse ? /^Next lesson/ : "Finish");
    assert.equal(await lesson.count(), Number(isOfFirstCourse));
  });
}

test("a step stays while a student moves its slider, and its link brings others to it", async (t) => {
  const page = await open(t, "stairwave?cutoff=300&lesson=stairs:2", PHONE);
  await press(page, "See why");
  const words = await page.locator(".lesson").innerText();
  await page.getByRole("slider", { name: "Cutoff" }).press("End");
  await reaches(page);
  assert.equal(await field(page, "cutoff").inputValue(), "10000");
  assert.equal(await page.locator(".lesson").innerText(), words);

  const other = await open(t, page.url());
  assert.match(await other.locator(".lesson").innerText(), /step 2 of/);
  await press(other, "Leave");
  assert.equal(await other.locator(".lesson").count(), 0);
  assert.equal(await field(other, "cutoff").inputValue(), "10000");
});

test("a teacher's own lesson opens from a file, as text, and outlasts a reload", async (t) => {
  const page = await open(t, "stairwave");
  // M/M/1 overflows N slots with probability ρ^N, so 1% takes 21 slots at 0.8 and 7 at 0.5.
  const link = (rho) => `https://example.org/app/#/buffer-size?law=exp()&rho=${rho}&target=0.01`;
  const lines = ["\ufeffMine", "## <b>One</b>", `Link: ${link(0.8)}`, "{slots}", `Then: ${link(0.5)}`, "Why: {slots}"];
  await openLesson(page, lines.join("\r\n"));
  await page.locator(".lesson").waitFor();
  await page.reload();
  await reaches(page);
  await press(page, "See why");
  assert.equal(await page.locator(".lesson h2").innerText(), "<b>One</b>");
  assert.deepEqual(await page.locator(".lesson .number").allInnerTexts(), ["21", "7"]);

  const student = await open(t, page.url());
  assert.match(await student.locator(".lesson").innerText(), /not on this device/);
});

const lessonOn = (name, alpha) => `${name}\n## First of ${name}\nLink: stairwave\n## Second of ${name}\nLink: stairwave?alpha=${alpha}\n`;
const heading = (page) => page.locator(".lesson h2").innerText();

test("a link shows its own lesson and no other, and opens at its step once the file is given", async (t) => {
  const teacher = await open(t, "stairwave");
  await openLesson(teacher, lessonOn("A", 2));
  await press(teacher, "Next");
  const link = teacher.url();
  await openLesson(teacher, lessonOn("B", 3));
  await teacher.getByText("First of B").waitFor();
  await teacher.goto(link);
  await teacher.getByText("Second of A").waitFor();
  await press(teacher, "Previous");
  assert.equal(await heading(teacher), "First of A");

  const student = await open(t, "stairwave");
  await openLesson(student, lessonOn("B", 3));
  await student.getByText("First of B").waitFor();
  await student.goto(link);
  await student.getByText("not on this device").waitFor();
  const buffer = Buffer.from(lessonOn("A", 2).replaceAll("\n", "\r\n"));
  await student.getByLabel("Open its file").setInputFiles({ name: "a.txt", mimeType: "text/plain", buffer });
  await student.getByText("Second of A").waitFor();

  await button(student, "Lessons").click();
  await press(student, "Forget A");
  await student.reload();
  await student.getByText("not on this device").waitFor();
});

test("a lesson that the first release stored still opens, by the links of that release", async (t) => {
  const setUp = (page) => page.addInitScript((text) => localStorage.setItem("stairwave.lesson", text), lessonOn("A", 2));
  const page = await open(t, "stairwave?alpha=2&lesson=own:2", { setUp });
  assert.equal(await heading(page), "Second of A");
  assert.equal(await page.locator(".lesson .warning").count(), 0);
  await page.goto(page.url().replace("alpha=2", "alpha=3"));
  await page.getByText("does not say which lesson").waitFor();
  await page.goto(page.url().replace("#/stairwave", "#/laws").replace("alpha=3&", ""));
  await page.getByText("not on this device").waitFor();
});

test("the example is a lesson's file, and on a phone a button shows the control", async (t) => {
  const page = await open(t, "fluid-mux", PHONE);
  await press(page, /^Menu/);
  await button(page, "Lessons").click();
  assert.equal(String(await saved(page, button(page, "Download an example"))), new Map(files("lessons")).get("queues"));
  await page.getByRole("link", { name: "One long burst" }).click();
  for (let step = 1; step < 5; step++) await press(page, "Next");
  const control = page.locator(".form .wanted");
  assert.ok(!(await control.evaluate(isSeen)));
  await press(page, "Show the control");
  assert.ok(await control.evaluate(isSeen));
});

test("a mistake in a lesson is named with its line", async (t) => {
  const page = await open(t, "stairwave");
  await openLesson(page, "Mine\n\n## One\nLink: stairwave?p=2\n");
  assert.match(await page.getByRole("alert").innerText(), /^mine\.txt: line 4: p: is 2/);
});

test("every study's guide is typeset, and its formulas fit a phone", async (t) => {
  const page = await open(t, "stairwave", PHONE);
  const guide = page.locator(".guide");
  for (const [study, text] of files("docs/guides")) {
    await page.goto(page.url().replace(/(#.*)?$/, `#/${study}`));
    await page.locator(`.studies [aria-current][href^="#/${study}?"]`).waitFor({ state: "attached" });
    await guide.evaluate((details) => (details.open = true));
    const formulas = guide.locator('math[display="block"]');
    await formulas.first().waitFor();
    assert.equal(await formulas.count(), text.match(/^\$\$/gm).length, study);
    assert.doesNotMatch(await guide.innerText(), /[$\\]/, study);
    const clipped = await formulas.evaluateAll((all) =>
      all.filter((math) => math.scrollWidth > math.clientWidth).map((math) => math.textContent),
    );
    assert.deepEqual(clipped, [], study);
  }
});
