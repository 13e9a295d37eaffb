// @ts-check
// Serves the sheets and play.mjs to a headless Chromium on loopback, and exits with the page's verdict.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";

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

/** @type {(verdict: string) => void} */
let decide = () => {};
/** @type {Promise<string>} */
const decided = new Promise((resolve) => (decide = resolve));
const server = createServer(async (request, response) => {
  if (request.method === "POST") decide(await text(request));
  const file = files.get((request.url ?? "").split("?")[0]);
  response.writeHead(file ? 200 : 404, { "content-type": file?.[0] ?? "text/plain" }).end(file?.[1]);
});
await once(server.listen(0, "127.0.0.1"), "listening");
const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());

const profile = mkdtempSync(join(tmpdir(), "acetate-phaser-"));
const flags = [
  ...["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"],
  ...["--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  ...["--no-proxy-server", `--user-data-dir=${profile}`],
  // Chromium does not start as root with its sandbox.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];
const address = `http://127.0.0.1:${port}/?clip=${encodeURIComponent(clip)}`;
const browser = spawn(process.env.CHROMIUM ?? "chromium", [...flags, address], { stdio: "ignore" });
const closed = new Promise((resolve) => browser.on("close", resolve).on("error", resolve));
closed.then((cause) => decide(`FAILED: Chromium ended early (${cause})`));
setTimeout(() => decide("FAILED: no clip had played after two minutes"), 120_000);

const verdict = await decided;
browser.kill();
await closed;
rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
console.log(verdict);
process.exit(verdict.startsWith("ok") ? 0 : 1);
