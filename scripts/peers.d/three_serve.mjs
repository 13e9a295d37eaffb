// @ts-check
// Has a headless Chromium run three_sprites.mjs on SwiftShader. Prints its seconds, and writes its sheet to three.png.
// usage: node three_serve.mjs THREE_PACKAGE MODEL CLIP
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { askPage } from "../browser.mjs";

const [three, model, clip] = process.argv.slice(2);
const imports = { three: "/three/build/three.module.js", "three/addons/": "/three/examples/jsm/" };
const page = `<!doctype html><script type="importmap">${JSON.stringify({ imports })}</script>
<script type="module" src="sprites.mjs"></script>`;

/**
 * @param {string} path
 * @returns {import("../browser.mjs").File | undefined}
 */
function fileAt(path) {
  if (path === "/") return ["text/html", page];
  if (path === "/model.glb") return ["model/gltf-binary", readFileSync(model)];
  if (path === "/sprites.mjs") return ["text/javascript", readFileSync(new URL("three_sprites.mjs", import.meta.url))];
  const inPackage = join(three, path.slice("/three/".length));
  if (path.startsWith("/three/") && existsSync(inPackage)) return ["text/javascript", readFileSync(inPackage)];
}

const flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
const answer = await askPage(fileAt, `clip=${encodeURIComponent(clip)}`, flags);
if (answer.startsWith("FAILED")) throw new Error(answer);
const { seconds, png } = JSON.parse(answer);
writeFileSync("three.png", Buffer.from(png.split(",")[1], "base64"));
console.log(seconds);
