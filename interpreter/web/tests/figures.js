// Prints the figures of docs/performance.md: node interpreter/web/tests/figures.js, after ./setup.sh and ./setup.sh web.

import { spawnSync } from "node:child_process";
import { compressedBytes, launch, nativeProgram, serve, Visit } from "./browser.js";

const repeats = 5;
const grid = (demand) => `query reliability(grid(6, 6, {3: 0.60, 2: 0.25, 1: 0.10, 0: 0.05}), ${demand})`;

async function median(measure) {
  const seconds = [];
  while (seconds.length < repeats) seconds.push(await measure());
  return seconds.sort((a, b) => a - b)[repeats >> 1];
}

/** From the request for the page, in a browser that has nothing of it yet. */
async function secondsToFirstResult(url) {
  const browser = await launch();
  const page = await browser.newPage();
  await page.goto(url, { waitUntil: "commit" });
  const shown = await page.waitForFunction(() => document.querySelector("#results section") && performance.now());
  const seconds = (await shown.jsonValue()) / 1000;
  await browser.close();
  return seconds;
}

/** Each is the first run in a new tab, so it includes the browser's compiling of the solver. */
async function secondsOnPage(url, model) {
  const browser = await launch();
  const visit = await Visit.start(browser, url);
  await visit.done();
  await visit.run(model);
  await visit.sees("reliability(grid");
  const seconds = Number(/[\d.]+/.exec(await visit.done()));
  await browser.close();
  return seconds;
}

function secondsOfNative(model) {
  const { stderr } = spawnSync(nativeProgram, ["--threads", "1", "--stats", "-e", model], { encoding: "utf8" });
  return Number(/^ +time +([\d.]+) s/m.exec(stderr)[1]);
}

const server = await serve();
console.log(`WebAssembly with Graphviz, compressed by gzip: ${(compressedBytes() / 1e6).toFixed(2)} MB`);
console.log(`first result on localhost: ${(await median(() => secondsToFirstResult(server.url))).toFixed(2)} s`);
for (const demand of [3, 4]) {
  const native = await median(() => secondsOfNative(grid(demand)));
  const onPage = await median(() => secondsOnPage(server.url, grid(demand)));
  const ratio = (onPage / native).toFixed(1);
  console.log(
    `6 x 6 grid, demand ${demand}: ${onPage} s in Chromium, ${native} s native on one thread, ${ratio} times`,
  );
}
server.close();
