// The npm package, as `npm pack` makes it, against the native program.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, describe, test } from "node:test";
import { Worker } from "node:worker_threads";
import { posixPath } from "../src/node/host.ts";
import { nativeProgram } from "./browser.js";

const root = path.resolve(import.meta.dirname, "../../..");
const scratch = mkdtempSync(path.join(tmpdir(), "flowrel-"));
after(() => rmSync(scratch, { recursive: true }));

const npm = (...words) => execFileSync("npm", [...words, "--silent"], { cwd: scratch, encoding: "utf8" }).trim();
npm("install", "--offline", "--prefix", scratch, npm("pack", path.join(root, "build/npm")));
const packaged = path.join(scratch, "node_modules/.bin/flowrel");

function run(program, words, { cwd = scratch, input = "" } = {}) {
  const child = spawn(program, words, { cwd, timeout: 60_000 });
  const printed = { out: "", err: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (printed.out += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (printed.err += text));
  child.stdin.on("error", () => {}).end(input);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, ...printed }));
  });
}

const runNative = (words, options) => run(nativeProgram, ["--threads", "1", ...words], options);

async function expectTheSame(words, options) {
  assert.deepEqual(...(await Promise.all([run(packaged, words, options), runNative(words, options)])));
}

const modelsUnder = (folder) =>
  readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".sfn") && !name.includes("parts/"));

describe("the language's test programs", { timeout: 300_000 }, () => {
  const cwd = path.join(root, "tests/language");
  const thread = new Worker(new URL("instances.js", import.meta.url), { resourceLimits: { stackSizeMb: 256 } });
  after(() => thread.terminate());
  for (const name of modelsUnder(cwd)) {
    const options = /# options: (.*)/.exec(readFileSync(path.join(cwd, name), "utf8"))?.[1].split(" ") ?? [];
    const words = [...options, name];
    test(name, async () => {
      thread.postMessage({ words, cwd });
      const [[ours], theirs] = await Promise.all([once(thread, "message"), runNative(words, { cwd })]);
      // How far the work came within a limit differs from run to run.
      if (options.some((option) => option.endsWith("-limit"))) assert.equal(ours.status, theirs.status, ours.err);
      else assert.deepEqual(ours, theirs);
    });
  }
});

describe("the papers' examples", () => {
  const folder = path.join(root, "examples/papers");
  for (const name of modelsUnder(folder)) test(name, () => expectTheSame([path.join(folder, name)]));
});

test("calls go as deep as in the native program", () => expectTheSame(["-e", "fn f(n) = 1 + f(n + 1); f(1)"]));

test("a study of a table", () =>
  expectTheSame([path.join(root, "examples/water/pipes.csv"), "--from", "Plant", "--to", "Town", "--demand", "50"]));

test("numbers on either side of 32 and 64 bits", () => {
  const model = `for n in [2^31, 2^32, 2^53, 2^63, 2^64], k in -1..1, sign in [1, -1] {
    let x = sign * (n + k)
    query [x, x * 3 / 3, {x: 1}[x * x / x], 1 / x + 1 / (x + 7)] }
    query [choose(2^40, 3), take([1, 2], 2^32 + 1)]
    query reliability(grid(3, 3, {0: 1/7, 5 * 10^9 + 1: 2/7, 10^17: 4/7}), 10^10)
    query estimate(grid(4, 4, updown(1, 0.9)), 2, samples: 2000)`;
  return expectTheSame(["--format", "json", "-e", model]);
});

test("a REPL on a pipe", () => expectTheSame(["-i"], { input: "let é = 2\n:show é\nnone\né + 1" }));

test("files are written, read again and drawn", async () => {
  const model = `let g = bridge(updown(1, 0.9)); save(g, "é.graphml"); draw(g, "g.svg")
    query reliability(load("é.graphml"), 1)
    save([{"x": 2.5}], "t.xlsx"); query "cell": read("t.xlsx")[1].x`;
  assert.match((await run(packaged, ["-e", model])).out, /0\.97848.*cell = 2\.5/s);
  assert.match(readFileSync(path.join(scratch, "g.svg"), "utf8"), /<svg/);
});

test("the memory limit holds", async () => {
  const { status, err } = await run(packaged, [
    "--memory-limit",
    "40M",
    "-e",
    "[[i, j] for i in 1..3000, j in 1..3000]",
  ]);
  assert.equal(status, 3);
  assert.match(err, /memory limit/);
});

test("paths of Windows", () => {
  const converted = (name) => posixPath(name, path.win32, "C:\\work");
  assert.deepEqual(["c:\\data\\a.sfn", "..\\a.sfn", "--stats"].map(converted), ["/data/a.sfn", "../a.sfn", "--stats"]);
});
