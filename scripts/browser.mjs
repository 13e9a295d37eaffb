// @ts-check
// Serves some files to a headless Chromium on loopback, and waits for what the page posts back.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";

/** @typedef {[type: string, body: string | Buffer]} File */

/**
 * The page's answer, or a text that begins with FAILED.
 * @param {(path: string) => File | undefined} fileAt
 * @param {string} query
 * @param {string[]} ownFlags
 * @returns {Promise<string>}
 */
export async function askPage(fileAt, query, ownFlags) {
  /** @type {(answer: string) => void} */
  let answer = () => {};
  /** @type {Promise<string>} */
  const answered = new Promise((resolve) => (answer = resolve));
  const server = createServer(async (request, response) => {
    if (request.method === "POST") answer(await text(request));
    const file = fileAt(new URL(request.url ?? "", "http://127.0.0.1").pathname);
    response.writeHead(file ? 200 : 404, { "content-type": file?.[0] ?? "text/plain" }).end(file?.[1]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());

  const profile = mkdtempSync(join(tmpdir(), "acetate-browser-"));
  const flags = [
    ...["--headless", "--disable-quic", "--no-first-run", "--disable-background-networking"],
    ...["--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    ...["--no-proxy-server", `--user-data-dir=${profile}`, ...ownFlags],
    // Chromium does not start as root with its sandbox.
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
  const address = `http://127.0.0.1:${port}/?${query}`;
  // Its child processes write to the profile until they end, and they share this pipe, which "close" waits for.
  const browser = spawn(process.env.CHROMIUM ?? "chromium", [...flags, address], { stdio: ["ignore", "ignore", "pipe"] });
  browser.stderr.resume();
  const closed = new Promise((resolve) => browser.on("close", resolve).on("error", resolve));
  closed.then((cause) => answer(`FAILED: Chromium ended early (${cause})`));
  const patience = setTimeout(() => answer("FAILED: the page had not answered after two minutes"), 120_000);

  const result = await answered;
  clearTimeout(patience);
  browser.kill();
  await closed;
  server.close();
  server.closeAllConnections();
  rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  return result;
}
