// A thread that runs the package's module again and again, each time as a fresh instance. Starting Node.js for each of
// some hundreds of small programs would take ten times as long as running them.

import { readFileSync } from "node:fs";
import { parentPort } from "node:worker_threads";
import createCore from "../../../build/wasm/core.mjs";
import { loadGraphviz } from "../src/graphviz.ts";
import { mountDisk } from "../src/node/host.ts";

const module = await WebAssembly.compile(readFileSync(new URL("../../../build/npm/core.wasm", import.meta.url)));
const graphviz = await loadGraphviz();

parentPort.on("message", async ({ words, cwd }) => {
  const [out, err] = [[], []];
  const core = await createCore({
    thisProgram: "flowrel",
    graphviz,
    instantiateWasm: (imports, done) => void WebAssembly.instantiate(module, imports).then(done),
    stdin: () => null,
    stdout: (byte) => out.push(byte),
    stderr: (byte) => err.push(byte),
  });
  mountDisk(core);
  core.FS.chdir(cwd);
  const status = core.callMain(words);
  parentPort.postMessage({ status, out: Buffer.from(out).toString(), err: Buffer.from(err).toString() });
});
