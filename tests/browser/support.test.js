// The style sheets use nothing newer than the browsers that www/boot.js names.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { parse, walk } from "css-tree";
import { ROOT, opener } from "./harness.js";

const open = opener();
const { css, mathml } = createRequire(import.meta.url)("@mdn/browser-compat-data");
const read = (file) => readFileSync(join(ROOT, "www", file), "utf8");

const [, chrome, firefox, safari] = read("boot.js").match(/Edge from version ([\d.]+), Firefox from ([\d.]+) and Safari from (\d+\.\d+)/);
const OLDEST = { chrome, firefox, safari };

/** A browser that lacks these shows the same page, less a nicety. */
const NICETIES = ["scrollbar-width", "scrollbar-gutter", "field-sizing", "text-size-adjust", "user-select", "accent-color", "page"];

/** The entry in MDN's data of what `node` uses, if it has one. */
function entry(node) {
  switch (node.type) {
    case "Declaration":
      return NICETIES.includes(node.property) ? undefined : css.properties[node.property];
    case "PseudoClassSelector":
    case "PseudoElementSelector":
      return node.name.startsWith("-") ? undefined : css.selectors[node.name];
    case "NestingSelector":
      return css.selectors.nesting;
    case "Atrule":
      return NICETIES.includes(node.name) ? undefined : css["at-rules"][node.name];
    case "FeatureRange":
      return css["at-rules"].media.range_syntax;
    case "Function":
      return css.types[node.name] ?? css.types.color[node.name];
    case "Dimension":
      if (node.unit.startsWith("cq")) return css.types.length.container_query_length_units;
      return /^[dsl]v/.test(node.unit) ? css.types.length.viewport_percentage_units_dynamic : css.types.length[node.unit];
    default:
      return undefined;
  }
}

/** The oldest named browsers that lack the feature of `entry`. */
function lacking({ __compat: { support } }) {
  const has = (browser) => (since) =>
    !since.flags && !since.prefix && !since.alternative_name && parseFloat(String(since.version_added).replace("≤", "")) <= OLDEST[browser];
  return Object.keys(OLDEST).filter((browser) => ![support[browser]].flat().some(has(browser)));
}

function tooNew(text) {
  const found = new Set();
  walk(parse(text), (node) => {
    const browsers = entry(node)?.__compat ? lacking(entry(node)) : [];
    if (browsers.length) found.add(`${node.property ?? node.name ?? node.unit ?? node.type} in ${browsers}`);
  });
  return [...found];
}

test("the style sheets and the formulas work in the oldest browsers that the page names", () => {
  assert.deepEqual(tooNew("p:has(b) { height: 1dvh }"), ["has in firefox"]);
  for (const file of readdirSync(join(ROOT, "www")).filter((name) => name.endsWith(".css"))) {
    assert.deepEqual(tooNew(read(file)), [], file);
  }
  assert.deepEqual(lacking(mathml.elements.math), []);
});

test("an older browser is told so", async (t) => {
  const page = await open(t, "stairwave", { state: null, setUp: (page) => page.addInitScript(() => (CSS.supports = () => false)) });
  assert.match(await page.getByRole("alert").innerText(), /too old.*from version 109/);
});
