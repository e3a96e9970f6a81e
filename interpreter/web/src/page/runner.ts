import type { Model, WorkEvent } from "../protocol.ts";
import { announce, byId, messageOf } from "./dom.ts";
import { type Interpreter, Stopped } from "./interpreter.ts";
import type { Results } from "./results.ts";

/** Runs the model and the REPL's entries, one at a time, and shows how that goes. */
export class Runner {
  private work: Promise<void> | undefined;
  /** The model whose definitions the worker has, and the life of the worker that has them. */
  private defined: { model: Model; life: number } | undefined;
  /** The REPL's entries that have ended well since the last run. */
  private entries: string[] = [];
  private progress = "";
  /** The last line of progress that gave bounds. It stays while the lines of the work on them come and go. */
  private bounds = "";

  constructor(
    private readonly interpreter: Interpreter,
    private readonly results: Results,
  ) {}

  get isBusy(): boolean {
    return this.work !== undefined;
  }

  async stop(): Promise<void> {
    if (this.work) this.interpreter.stop();
    await this.work;
  }

  /** Ends any work, and forgets its results and definitions. */
  async reset(): Promise<void> {
    while (this.work) await this.stop();
    this.results.clear();
    this.defined = undefined;
    this.entries = [];
  }

  async run(model: Model): Promise<void> {
    do await this.reset();
    while (this.work);
    await this.perform(async () => {
      const succeeded = await this.interpreter.call("run", model, (event) => this.hear(event, true));
      if (succeeded) this.defined = { model, life: this.interpreter.life };
      if (this.results.isEmpty)
        this.results.note("The model asks nothing. A line that starts with query shows a value.");
      return succeeded;
    });
  }

  /** Runs an entry with the definitions of the model as it is now, even if that was stopped or never run. */
  async enter(text: string, model: Model): Promise<void> {
    this.results.echo(text);
    await this.perform(async () => {
      if (this.defined?.model !== model || this.defined.life !== this.interpreter.life) {
        // If one of these is what does not end, a stop drops them.
        const entries = this.entries.splice(0);
        await this.interpreter.call("define", { model, entries }, (event) => this.hear(event, true));
        this.entries = entries;
        this.defined = { model, life: this.interpreter.life };
      }
      const succeeded = await this.interpreter.call("enter", text, (event) => this.hear(event, false));
      if (succeeded) this.entries.push(text);
      return succeeded;
    });
    this.results.scrollToEnd();
  }

  private hear(event: WorkEvent, isOfModel: boolean): void {
    this.progress = event.kind === "progress" ? event.line : "";
    if (event.kind === "result" || this.progress.startsWith("bounds:")) this.bounds = this.progress;
    if (event.kind !== "progress") this.results.show(event, isOfModel);
  }

  private perform(task: () => Promise<boolean>): Promise<void> {
    const start = performance.now();
    const seconds = (digits: number) => `${((performance.now() - start) / 1000).toFixed(digits)} s`;
    const soFar = () => this.bounds || this.progress;
    const line = byId("progress", HTMLElement);
    const ticker = setInterval(() => line.replaceChildren(`${seconds(0)}  ${soFar()}`), 250);
    this.progress = this.bounds = "";
    this.showBusy(true);
    announce("Running");
    this.work = task()
      .then((succeeded) => announce(succeeded ? `Done in ${seconds(2)}` : "Ended with an error"))
      .catch((error: unknown) => {
        announce(error instanceof Stopped ? "Stopped" : "Ended with an error");
        if (error instanceof Stopped) {
          const hasFigures = /\d/.test(soFar());
          this.results.note(`Stopped after ${seconds(1)}${hasFigures ? `, at ${soFar()}` : ""}.`);
        } else {
          const cause = messageOf(error);
          const advice = /stack|memory/i.test(cause) ? "\nThe native program has more stack and memory." : "";
          this.results.plain(`The interpreter has stopped: ${cause}${advice}\nYou can run the model again.`, "error");
        }
      })
      .finally(() => {
        clearInterval(ticker);
        line.replaceChildren();
        this.work = undefined;
        this.showBusy(false);
      });
    return this.work;
  }

  private showBusy(isBusy: boolean): void {
    const stop = byId("stop", HTMLButtonElement);
    if (!isBusy && document.activeElement === stop) byId("run", HTMLButtonElement).focus();
    stop.disabled = !isBusy;
    byId("results", HTMLElement).ariaBusy = String(isBusy);
  }
}
