#!/usr/bin/env node
// The command line under Node.js. The interpreter runs in a thread, since only a thread can be given a deep stack.

import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import createCore from "../core.mjs";
import { loadGraphviz } from "../graphviz.ts";
import { connectStreams, mountDisk, posixArgument, temporaryFolder } from "./host.ts";

const stackSizeMb = 256;
/** The program's status for a limit. */
const limitStatus = 3;

if (isMainThread) {
  const options = { workerData: process.argv.slice(2), resourceLimits: { stackSizeMb } };
  new Worker(new URL(import.meta.url), options)
    .on("error", (error) => console.error(`flowrel: error: the interpreter has stopped: ${error.message}`))
    .on("message", (status: number) => process.exit(status));
  process.exitCode = limitStatus;
} else {
  const core = await createCore({
    thisProgram: "flowrel",
    graphviz: await loadGraphviz(),
    preRun: [({ ENV }) => Object.assign(ENV, process.env, { TMPDIR: temporaryFolder() })],
  });
  connectStreams(core);
  mountDisk(core);
  parentPort?.postMessage(core.callMain((workerData as string[]).map(posixArgument)));
}
