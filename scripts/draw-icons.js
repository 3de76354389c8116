// Draws the PNG icons in www/icons/ from icon.svg. Run it after changing that file:
//   CHROMIUM=/usr/bin/chromium node scripts/draw-icons.js
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const FOLDER = new URL("../www/icons/", import.meta.url);
const svg = readFileSync(new URL("icon.svg", FOLDER), "utf8");

/** A phone cuts its own shape out of a maskable icon, so the colour fills the square and the curve keeps to the middle. */
const MASKABLE = `background: ${svg.match(/<rect[^>]* fill="([^"]+)"/)?.[1]}; padding: 18vw`;

const ICONS = [
  { name: "icon-192.png", size: 192, style: "" },
  { name: "icon-512.png", size: 512, style: "" },
  { name: "icon-maskable.png", size: 512, style: MASKABLE },
];

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
const page = await browser.newPage();
for (const { name, size, style } of ICONS) {
  await page.setViewportSize({ width: size, height: size });
  await page.setContent(`<body style="margin: 0; display: grid; ${style}">${svg}</body>`);
  await page.screenshot({ path: fileURLToPath(new URL(name, FOLDER)), omitBackground: true });
}
await browser.close();
