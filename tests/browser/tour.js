// Uses much of the page, and notes what it asks of the network.
import assert from "node:assert/strict";
import { reaches } from "./harness.js";

/** Notes the address of each request in `page.requests`. A breach of the content security policy fails the test. */
export async function watchNetwork(page) {
  page.requests = [];
  page.context().on("request", (request) => /^(blob|data):/.test(request.url()) || page.requests.push(request.url()));
  await page.addInitScript(() =>
    addEventListener("securitypolicyviolation", ({ effectiveDirective, blockedURI }) => {
      if (!globalThis.breachExpected) throw new Error(`${effectiveDirective} blocked ${blockedURI}`);
    }),
  );
}

/** Opens each study of the menu, and waits for its result. */
export async function visitEveryStudy(page) {
  const studies = await page.locator("nav .studies a").evaluateAll((links) => links.map((link) => link.hash));
  assert.ok(studies.length >= 10, `the menu has only ${studies}`);
  for (const study of studies) {
    await page.evaluate((hash) => (location.hash = hash), study);
    await page.locator(`nav a[href="${study}"][aria-current=page]`).waitFor({ state: "attached" });
    await reaches(page);
    assert.match(await page.locator(".finding").innerText(), /\w/, study);
  }
}

/** The directive of the page's policy that stops a request to `address`. */
export const directiveAgainst = (page, address) =>
  page.evaluate(
    (address) =>
      new Promise((resolve) => {
        globalThis.breachExpected = true;
        addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
        fetch(address, { mode: "no-cors" }).then(() => resolve("none"), () => {});
      }),
    address,
  );
