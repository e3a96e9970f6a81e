import type { Description, Reply, Request, Service, WorkEvent } from "../protocol.ts";

/** What it takes to start a worker. It is kept in memory, so that a new one can start with no network. */
export interface Parts {
  module: WebAssembly.Module;
  scriptUrl: string;
  examples: Record<string, string>;
}

export class Stopped extends Error {}
export class Crashed extends Error {}

type Answer<Method extends keyof Service> = Awaited<ReturnType<Service[Method]>>;

/** An interpreter in a worker. Calls wait their turn. After a stop or a crash, the next call starts a new worker. */
export class Interpreter {
  /** Rises whenever the worker is lost, and its session with it. */
  life = 0;
  private worker: { thread: Worker; description: Promise<Description> } | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private abandon: ((reason: Error) => void) | undefined;

  constructor(
    private readonly parts: Parts,
    private readonly draws: boolean,
  ) {}

  describe(): Promise<Description> {
    return this.started().description;
  }

  call<Method extends keyof Service>(
    method: Method,
    argument: Parameters<Service[Method]>[0],
    onEvent: (event: WorkEvent) => void = () => {},
  ): Promise<Answer<Method>> {
    const answer = this.queue.then(async () => {
      const { thread, description } = this.started();
      await description;
      return this.ask<Answer<Method>>(thread, { method, argument }, onEvent);
    });
    this.queue = answer.catch(() => {});
    return answer as Promise<Answer<Method>>;
  }

  /** A busy worker hears no messages, so it is ended. */
  stop(reason: Error = new Stopped()): void {
    this.worker?.thread.terminate();
    this.worker = undefined;
    this.life += 1;
    this.abandon?.(reason);
  }

  private started(): NonNullable<Interpreter["worker"]> {
    if (this.worker) return this.worker;
    const { module, scriptUrl, examples } = this.parts;
    const thread = new Worker(scriptUrl, { type: "module" });
    const argument = { module, examples, draws: this.draws };
    this.worker = { thread, description: this.ask(thread, { method: "start", argument }, () => {}) };
    return this.worker;
  }

  private ask<Result>(thread: Worker, request: Request, onEvent: (event: WorkEvent) => void): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.abandon = reject;
      thread.onerror = (event) => this.stop(new Crashed(event.message || "the worker could not start"));
      thread.onmessage = ({ data }: MessageEvent<Reply>) => {
        if (thread !== this.worker?.thread) return;
        if (data.kind === "answer") resolve(data.answer as Result);
        else if (data.kind === "crash") this.stop(new Crashed(data.cause));
        else onEvent(data);
      };
      thread.postMessage(request);
    });
  }
}
