// The interpreter's side of the page. It takes one request at a time.

import createCore, { type Core } from "../core.mjs";
import { loadGraphviz } from "../graphviz.ts";
import type { Model, Outcome, Reply, Request, Service, WorkEvent } from "../protocol.ts";
import { Folder } from "./folder.ts";

let core: Core;
let folder: Folder;

const reply = (message: Reply): void => postMessage(message);

/** A loop can give results faster than the page can take them, which would leave it deaf to Stop. */
const mostShown = { results: 2000, characters: 4e6 };
/** What the present request may still show. It is undefined once the page has been told that there is more. */
let room: typeof mostShown | undefined;

function passOn(event: WorkEvent): void {
  const isWarning = event.kind === "problem" && event.problem.severity === "warning";
  if (event.kind !== "result" && !isWarning) {
    reply(event);
  } else if (room && room.results > 0 && room.characters > 0) {
    room.results -= 1;
    room.characters -= event.kind === "result" ? event.html.length : 0;
    reply(event);
  } else if (room) {
    room = undefined;
    reply({ kind: "overflow" });
  }
}

function call(name: string, result: "string", values: unknown[]): string;
function call(name: string, result: "number", values?: unknown[]): number;
function call(name: string, result: "string" | "number", values: unknown[] = []): string | number {
  // A null character would end the text early. Its stand-in is refused wherever it would matter.
  const safe = values.map((value) => (typeof value === "string" ? value.replaceAll("\0", "\uFFFD") : value));
  const types = values.map((value) => typeof value);
  return core.ccall(`flowrel_${name}`, result as "string", types, safe);
}

function restart(model: Model): void {
  folder.layOut(model);
  call("restart", "number");
}

const runText = (name: string, text: string, kind: "file" | "entry", onlyDefines: boolean): boolean =>
  call("run", "number", [name, text, kind === "file", onlyDefines]) === 0;

function offeringSaved(succeeded: boolean): boolean {
  for (const [name, content] of Object.entries(folder.takeSaved())) reply({ kind: "saved", name, content });
  return succeeded;
}

function readFile<Value>(reader: string, model: Model, options: string[] = []): Outcome<Value> {
  folder.layOut(model);
  return JSON.parse(call(reader, "string", [model.name, ...options]));
}

const service: Service = {
  async start({ module, examples, draws }) {
    const graphviz = draws ? await loadGraphviz() : () => ({ out: "", errors: "" });
    core = await new Promise((resolve, reject) => {
      createCore({
        graphviz,
        locateFile: (name) => name,
        instantiateWasm: (imports, done) => void WebAssembly.instantiate(module, imports).then(done, reject),
        onEvent: passOn,
      }).then(resolve, reject);
    });
    folder = new Folder(core.FS, examples);
    call("restart", "number");
    return JSON.parse(call("describe", "string", []));
  },
  run(model) {
    restart(model);
    return offeringSaved(runText(model.name, model.text, "file", false));
  },
  define({ model, entries }) {
    restart(model);
    const succeeded = runText(model.name, model.text, "file", true);
    for (const entry of entries) runText("<repl>", entry, "entry", true);
    folder.takeSaved();
    return succeeded;
  },
  enter: (text) => offeringSaved(runText("<repl>", text, "entry", false)),
  check(model) {
    folder.layOut(model);
    call("check", "number", [model.name, model.text]);
  },
  complete: (text) => JSON.parse(call("complete", "string", [text])),
  help: ({ word, columns }) => JSON.parse(call("help", "string", [word, columns])),
  readModel: (model) => readFile("read_model", model),
  survey: (model) => readFile("survey", model),
  study: ({ model, options }) => readFile("study", model, [options.map((word) => `${word}\n`).join("")]),
};

addEventListener("message", async ({ data }: MessageEvent<Request>) => {
  room = { ...mostShown };
  try {
    reply({ kind: "answer", answer: await service[data.method](data.argument as never) });
  } catch (error) {
    reply({ kind: "crash", cause: error instanceof Error ? error.message : String(error) });
  }
});
