// Puts the page together.

import { forceLinting } from "@codemirror/lint";
import type { Examples, Files, Manual, Problem } from "../protocol.ts";
import { Assistant } from "./assistant.ts";
import { Desk } from "./desk.ts";
import { announce, byId, element, messageOf } from "./dom.ts";
import { createPrompt, ModelEditor } from "./editors.ts";
import { highlighting } from "./highlighting.ts";
import { Interpreter, type Parts } from "./interpreter.ts";
import { linkPrefix, linkTo, modelOfLink } from "./link.ts";
import { showManual } from "./manual.ts";
import { panes, showPane } from "./panes.ts";
import { Results } from "./results.ts";
import { Runner } from "./runner.ts";
import { StudyForm } from "./study.ts";

const newModelText = `# Ctrl+Enter runs the model.
let g = grid(3, 3, updown(2, 0.9))
query reliability(g, 2)
`;
const promptHelp = `Type a statement, or an expression to see its value. The model's names are known here, and _ is the last result.
Shift+Enter starts a new line. :help NAME explains a function or a statement.

`;

async function fetched(name: string): Promise<Response> {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name}: ${response.status} ${response.statusText}`);
  return response;
}

async function loadParts(): Promise<{ parts: Parts; examples: Examples }> {
  const [module, script, examples] = await Promise.all([
    // Not compileStreaming, which refuses a host that does not know the type of .wasm files.
    fetched("core.wasm").then(async (response) => WebAssembly.compile(await response.arrayBuffer())),
    fetched("worker.js").then((response) => response.text()),
    fetched("examples.json").then((response): Promise<Examples> => response.json()),
  ]);
  const scriptUrl = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  return { parts: { module, scriptUrl, examples: examples.files }, examples };
}

const onClick = (id: string, action: () => unknown): void => byId(id, HTMLElement).addEventListener("click", action);

class Page {
  private readonly editor = new ModelEditor(byId("editor", HTMLElement), (text) => {
    this.isOnlyShown = false;
    this.desk.edit(text);
  });
  private readonly results = new Results(byId("results", HTMLElement), (problem) => this.goTo(problem));
  private readonly desk: Desk;
  private readonly solver: Interpreter;
  private readonly checker: Interpreter;
  private readonly runner: Runner;
  private readonly study: StudyForm;
  /** The model came in a link. Even a check evaluates much of a model, so none is made until the user acts on it. */
  private isOnlyShown = false;
  private cleared: Promise<void> = Promise.resolve();

  constructor(
    parts: Parts,
    private readonly examples: Examples,
  ) {
    this.solver = new Interpreter(parts, true);
    this.checker = new Interpreter(parts, false);
    this.runner = new Runner(this.solver, this.results);
    this.desk = new Desk(examples, (model) => {
      this.isOnlyShown = location.hash.startsWith(linkPrefix);
      this.editor.show(model.text);
      showPane("model");
      this.cleared = this.runner.reset().then(() => {
        announce(this.isOnlyShown ? "This model came with the link. Read it, and press Run" : "Not run yet");
        this.results.note("Nothing has been run. Press Run, or Ctrl+Enter, to see the results.", "invitation");
      });
    });
    this.study = new StudyForm(this.checker, (model) => {
      this.desk.open(model);
      this.desk.keep();
      void this.run();
    });
  }

  async start(): Promise<void> {
    const description = this.solver.describe();
    this.listenToControls();
    this.listenForFiles();
    await this.openFirst();
    const style = element("style", {}, (await description).styleSheet);
    document.head.prepend(style);
    const assistant = new Assistant(this.checker, await description);
    const colours = highlighting(await description);
    const assistance = [colours.extension, assistant.hints()];
    this.editor.assist([assistance, assistant.checks(() => (this.isOnlyShown ? undefined : this.desk.model))]);
    createPrompt(byId("prompt", HTMLElement), assistance, (text) => this.enter(text, assistant));
    const manual: Manual = await (await fetched("manual.json")).json();
    showManual(manual, colours.paint, {
      snippet: (model) => this.desk.open(model),
      example: (path) => this.runExample(path),
    });
  }

  private async openFirst(): Promise<void> {
    if (location.hash.startsWith(linkPrefix)) return this.openLink();
    if (Object.hasOwn(this.examples.files, history.state)) return this.runExample(history.state);
    if (!(await this.desk.openKept(history.state))) this.runExample(this.examples.menu[0]?.links[0]?.path ?? "");
  }

  private async openLink(): Promise<void> {
    showPane("results");
    try {
      this.desk.open(await modelOfLink(location.hash), { link: location.hash });
    } catch {
      if (!(await this.desk.openKept(undefined))) this.openNew();
      await this.cleared;
      this.results.clear();
      this.results.plain("The link holds no whole model. It may have been cut short or broken across lines.", "error");
      showPane("results");
    }
  }

  private openNew(): void {
    this.desk.open({ name: "model.sfn", folder: "", text: newModelText, files: {} });
  }

  private runExample(path: string): void {
    this.desk.openExample(path);
    void this.run();
  }

  private async run(): Promise<void> {
    this.isOnlyShown = false;
    showPane("results");
    forceLinting(this.editor.view);
    await this.cleared;
    await this.runner.run(this.desk.model);
  }

  private enter(text: string, assistant: Assistant): boolean {
    if (this.runner.isBusy) {
      announce("Still running. Wait, or press Stop.");
      return false;
    }
    const [, command, word = ""] = /^\s*:(\S*)\s*(\S*)/.exec(text) ?? [];
    if (command === undefined) {
      void this.runner.enter(text, this.desk.model);
      return true;
    }
    this.results.echo(text);
    const asksHelp = "help".startsWith(command) || command === "?";
    void assistant.help(word).then((help) => {
      const answer = word === "" ? promptHelp + help : help || `There is no function or statement called ${word}.`;
      this.results.plain(asksHelp ? answer : "The only command here is :help.", "help");
      this.results.scrollToEnd();
    });
    return true;
  }

  private goTo({ from, to }: Problem): void {
    showPane("model");
    const { view } = this.editor;
    const within = (place: number) => Math.min(place, view.state.doc.length);
    view.dispatch({ selection: { anchor: within(from), head: within(to) }, scrollIntoView: true });
    view.focus();
  }

  private listenToControls(): void {
    onClick("run", () => this.run());
    onClick("stop", () => this.runner.stop());
    onClick("new", () => this.openNew());
    onClick("download", () => this.desk.download());
    onClick("share", () => this.share());
    onClick("discard", () => this.discard());
    for (const pane of panes) onClick(`show-${pane}`, () => showPane(pane));
    addEventListener("hashchange", () => location.hash.startsWith(linkPrefix) && void this.openLink());
    addEventListener("keydown", (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) void this.run();
    });
    const menu = byId("models", HTMLSelectElement);
    menu.addEventListener("change", () => {
      const [kind, key = ""] = menu.value.split(":");
      if (kind === "example") this.runExample(key);
      else void this.desk.openKept(key);
    });
  }

  private async share(): Promise<void> {
    try {
      const address = byId("address", HTMLInputElement);
      address.value = location.href.replace(/#.*/, "") + (await linkTo(this.desk.model));
      byId("link", HTMLDialogElement).showModal();
      address.select();
      const isCopied = await navigator.clipboard?.writeText(address.value).then(
        () => true,
        () => false,
      );
      byId("copied", HTMLElement).textContent = `${address.value.length} characters${isCopied ? ", copied" : ""}.`;
    } catch (error) {
      announce(`There is no link: ${messageOf(error)}`);
    }
  }

  private async discard(): Promise<void> {
    if (!confirm(`Delete ${this.desk.model.name} and its files from this browser?`)) return;
    await this.desk.discard();
    if (!(await this.desk.openKept(undefined))) this.openNew();
  }

  private listenForFiles(): void {
    const picker = byId("picker", HTMLInputElement);
    const take = (files: File[]) =>
      this.takeFiles(files).catch((error: unknown) => announce(`The files cannot be read: ${messageOf(error)}`));
    onClick("add", () => picker.click());
    picker.addEventListener("change", () => void take([...(picker.files ?? [])]).then(() => (picker.value = "")));
    addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
    addEventListener("drop", (event) => {
      const files = [...(event.dataTransfer?.files ?? [])];
      if (files.length === 0) return;
      event.preventDefault();
      void take(files);
    });
  }

  /** A model that nothing imports is opened. Other files go beside the open one, but a table alone gets a study. */
  private async takeFiles(given: File[]): Promise<void> {
    const read = async (file: File) => [file.name, new Uint8Array(await file.arrayBuffer())] as const;
    const files: Files = Object.fromEntries(await Promise.all(given.map(read)));
    const names = Object.keys(files);
    const isWanted = (name: string) => this.desk.model.text.includes(name);
    const models = names.filter((each) => each.endsWith(".sfn"));
    const texts = [this.desk.model.text, ...models.map((each) => new TextDecoder().decode(files[each]))];
    const name = models.find((each) => !texts.some((text) => text.includes(`import "${each}"`)));
    const attach = () => {
      this.desk.setFiles({ ...this.desk.model.files, ...files });
      announce(`The model can now load ${names.join(", ")}`);
    };
    if (name !== undefined) {
      const text = await this.checker.call("readModel", { name, folder: "", text: "", files });
      if (!("value" in text)) throw new Error(text.message);
      delete files[name];
      this.desk.open({ name, folder: "", text: text.value, files });
      this.desk.keep();
    } else if (names.length === 1 && !names.some(isWanted)) {
      await this.study.offer({ name: names[0] ?? "", folder: "", text: "", files }, attach);
    } else {
      attach();
    }
  }
}

showPane("results");
try {
  const { parts, examples } = await loadParts();
  await new Page(parts, examples).start();
  // Without it the page still works offline until it is reloaded.
  void navigator.serviceWorker?.register("offline.js").catch(() => {});
} catch (error) {
  const needs = "The page must come from a web server, and needs WebAssembly with vectors and exceptions.";
  byId("results", HTMLElement).append(element("pre", { className: "error" }, `${messageOf(error)}\n${needs}`));
  announce("flowrel could not start");
}
