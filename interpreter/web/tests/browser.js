// Serves build/web on the loopback interface, under a sub-path and with no special headers, and drives it in Chromium.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";

const site = path.resolve(import.meta.dirname, "../../../build/web");
const subPath = "/some/where/";
const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

export const nativeProgram = process.env.FLOWREL_PROGRAM ?? path.join(site, "../flowrel");

/** The worker's script holds Graphviz, which is WebAssembly too. */
export const compressedBytes = () =>
  ["core.wasm", "worker.js"].reduce((sum, name) => sum + gzipSync(readFileSync(path.join(site, name))).length, 0);

export async function serve() {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const file = path.join(site, pathname.slice(subPath.length) || "index.html");
    const content = pathname.startsWith(subPath) ? await readFile(file).catch(() => undefined) : undefined;
    response.writeHead(content ? 200 : 404, { "Content-Type": types[path.extname(file)] ?? "text/plain" }).end(content);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}${subPath}`, close };
}

export function launch() {
  const candidates = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const executablePath = process.env.FLOWREL_CHROMIUM ?? candidates.find(existsSync);
  assert(executablePath, "there is no chromium on the PATH; set FLOWREL_CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** A new visitor's tab. `faults` gathers the page's uncaught errors, and its requests to any other place. */
export class Visit {
  faults = [];

  static async start(browser, url, options = {}) {
    const visit = new Visit();
    visit.context = await browser.newContext(options);
    visit.context.setDefaultTimeout(Number(process.env.FLOWREL_PATIENCE_MS ?? 60_000));
    visit.context.on("request", (request) => {
      if (!request.url().replace("blob:", "").startsWith(new URL(url).origin)) visit.faults.push(request.url());
    });
    visit.page = await visit.context.newPage();
    visit.page.on("pageerror", (error) => visit.faults.push(error.message));
    await visit.page.goto(url);
    await visit.ready();
    return visit;
  }

  ready() {
    return this.page.locator("#pages option").first().waitFor({ state: "attached" });
  }

  get editor() {
    return this.page.getByRole("textbox", { name: "The model", exact: true });
  }

  get results() {
    return this.page.locator("#results");
  }

  press(name) {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  sees(text) {
    return this.results.getByText(text).first().waitFor();
  }

  idle() {
    return this.page.locator("#stop:disabled").waitFor();
  }

  /** Waits for a run to end well, and gives the status line. */
  done() {
    return this.page.locator("#status").getByText("Done in").innerText();
  }

  async run(text) {
    await this.editor.fill(text);
    await this.page.keyboard.press("Control+Enter");
  }

  async ask(text) {
    await this.idle();
    await this.page.getByRole("textbox", { name: "Ask about the model" }).fill(text);
    await this.page.keyboard.press("Enter");
  }

  async drop(files) {
    const dataTransfer = await this.page.evaluateHandle((given) => {
      const transfer = new DataTransfer();
      for (const [name, text] of Object.entries(given)) transfer.items.add(new File([text], name));
      return transfer;
    }, files);
    await this.editor.dispatchEvent("drop", { dataTransfer });
  }

  async end() {
    await this.context.close();
    assert.deepEqual(this.faults, []);
  }
}
