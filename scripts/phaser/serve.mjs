// @ts-check
// Has a headless Chromium run play.mjs on the sheets, and exits with the page's verdict.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { askPage } from "../browser.mjs";

const [folder, clip] = process.argv.slice(2);
const page = '<!doctype html><body><script src="phaser.js"></script><script type="module" src="play.mjs"></script>';
/** @type {Map<string, [type: string, body: string | Buffer]>} */
const files = new Map();
files.set("/", ["text/html", page]);
files.set("/phaser.js", ["text/javascript", readFileSync(join(folder, "node_modules/phaser/dist/phaser.min.js"))]);
files.set("/play.mjs", ["text/javascript", readFileSync(new URL("play.mjs", import.meta.url))]);
for (const sheet of ["grid", "trimmed", "layered"]) {
  files.set(`/${sheet}.png`, ["image/png", readFileSync(join(folder, `${sheet}.png`))]);
  files.set(`/${sheet}.json`, ["application/json", readFileSync(join(folder, `${sheet}.json`))]);
}
files.set("/layered_gear.png", ["image/png", readFileSync(join(folder, "layered_gear.png"))]);

const verdict = await askPage((path) => files.get(path), `clip=${encodeURIComponent(clip)}`, ["--disable-gpu"]);
console.log(verdict);
process.exit(verdict.startsWith("ok") ? 0 : 1);
