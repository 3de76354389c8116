// Drives a stock Firefox through Marionette, its built-in WebDriver service. Playwright needs a patched Firefox.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const FIREFOX = process.env.FIREFOX ?? "/usr/bin/firefox-esr";

/** Each message is its length in bytes, a colon, and JSON. */
async function* messages(socket) {
  let pending = Buffer.alloc(0);
  for await (const chunk of socket) {
    pending = Buffer.concat([pending, chunk]);
    for (let start; (start = pending.indexOf(":") + 1); ) {
      const end = start + parseInt(pending.toString("ascii", 0, start));
      if (pending.length < end) break;
      yield JSON.parse(pending.subarray(start, end));
      pending = pending.subarray(end);
    }
  }
}

/** Starts Firefox with an empty profile. Await each of its commands before giving the next. */
export async function launchFirefox() {
  const profile = mkdtempSync(join(tmpdir(), "stairwave-firefox-"));
  // With port 0, Firefox takes a free one and writes it to a file.
  writeFileSync(join(profile, "user.js"), 'user_pref("marionette.port", 0);');
  const firefox = spawn(FIREFOX, ["--headless", "--marionette", "--no-remote", "--profile", profile], { stdio: "ignore" });
  const exited = once(firefox, "exit");
  const portFile = join(profile, "MarionetteActivePort");
  const port = () => existsSync(portFile) && Number(readFileSync(portFile, "utf8"));
  while (!port()) {
    if (firefox.exitCode !== null || firefox.signalCode) throw new Error(`${FIREFOX} stopped as it started`);
    await sleep(100);
  }

  const socket = connect(port(), "127.0.0.1");
  const replies = messages(socket);
  const send = async (command, parameters) => {
    const message = JSON.stringify([0, 1, command, parameters]);
    socket.write(`${Buffer.byteLength(message)}:${message}`);
    const [, , error, result] = (await replies.next()).value;
    if (error) throw new Error(`${command}: ${error.message}`);
    return result?.value;
  };
  const find = async (value) => Object.values(await send("WebDriver:FindElement", { using: "css selector", value }))[0];
  await replies.next();
  await send("WebDriver:NewSession", { timeouts: { script: 90_000 } });
  return {
    async goto(url) {
      // Marionette does not wait for a page whose fragment is that of the last one.
      await send("WebDriver:Navigate", { url: "about:blank" });
      await send("WebDriver:Navigate", { url });
    },
    evaluate: (action, ...args) => send("WebDriver:ExecuteScript", { script: `return (${action})(...arguments)`, args }),
    /** Clicks the first element that `selector` finds, as the mouse would. */
    click: async (selector) => send("WebDriver:ElementClick", { id: await find(selector) }),
    /** Gives the file at `path` to the file input that `selector` finds. */
    choose: async (selector, path) => send("WebDriver:ElementSendKeys", { id: await find(selector), text: path }),
    reload: () => send("WebDriver:Refresh", {}),
    async close() {
      await send("Marionette:Quit", { flags: ["eForceQuit"] }).catch(() => firefox.kill());
      socket.destroy();
      await exited;
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
