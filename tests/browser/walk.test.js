// After any actions, the page shows what a fresh load of its address shows, and exports that.
//
//   WALK_SEED=7 WALK_STEPS=50 node --test tests/browser/walk.test.js     a longer walk, and another
import assert from "node:assert/strict";
import { test } from "node:test";
import { opener } from "./harness.js";
import { STUDIES, chance, walk } from "./walk.js";

const open = opener();
const { WALK_SEED = "1", WALK_STEPS = "6" } = process.env;

const SCREENS = [
  { width: 1440, height: 900 },
  { width: 1280, height: 720 },
  { width: 360, height: 740 },
];

for (const study of [...STUDIES, "start", "start?cutoff=100", "packets?lesson=queues:1"]) {
  test(`a walk from ${study}`, async (t) => {
    const seed = `${WALK_SEED} ${study}`;
    const page = await open(t, study, { viewport: chance(`${seed} screen`).among(SCREENS), serviceWorkers: "block" });
    const { ready, error } = await walk(page, seed, Number(WALK_STEPS));
    t.diagnostic(`of ${WALK_STEPS} actions, ${ready} were compared with a result and ${error} with an error`);
    assert.ok(ready > 0 && ready + error >= WALK_STEPS / 2);
  });
}
