// What the page and its workers say to each other. page.cpp writes the parts that come from the interpreter.

/** The content of each file, by its path. */
export type Files = Record<string, Uint8Array<ArrayBuffer>>;

export interface Model {
  name: string;
  /** Where among the examples it runs, so that it finds their data. */
  folder: string;
  text: string;
  /** The user's own, which lie beside it. */
  files: Files;
}

export interface HelpEntry {
  name: string;
  signature: string;
  help: string;
  example: string;
}

export interface Description {
  entries: HelpEntry[];
  keywords: string[];
  styleSheet: string;
}

export interface Problem {
  severity: "warning" | "error";
  message: string;
  hint: string;
  /** As the command line would show it. */
  text: string;
  from: number;
  to: number;
}

export interface Completions {
  typed: string;
  candidates: string[];
}

/** What may fail for a reason that the user can mend. */
export type Outcome<Value> = { value: Value } | { message: string; hint: string };

export type WorkEvent =
  | { kind: "result"; html: string }
  | { kind: "problem"; problem: Problem }
  | { kind: "progress"; line: string }
  | { kind: "overflow" }
  | { kind: "saved"; name: string; content: Uint8Array<ArrayBuffer> };

/** What a worker does. Each takes one argument, and events may come before its answer. */
export interface Service {
  start(given: { module: WebAssembly.Module; examples: Record<string, string>; draws: boolean }): Promise<Description>;
  /** Runs a model in a new session, and says whether it ended well. */
  run(model: Model): boolean;
  /** Starts a new session with the definitions of a model and of some entries, and asks none of their questions. */
  define(given: { model: Model; entries: string[] }): boolean;
  /** Runs an entry of the REPL in the present session. */
  enter(text: string): boolean;
  check(model: Model): void;
  /** Takes the text up to the cursor. */
  complete(text: string): Completions;
  help(given: { word: string; columns: number }): string;
  /** These three take a model that has no text yet, and read the one of its files that has its name. */
  readModel(model: Model): Outcome<string>;
  survey(model: Model): Outcome<{ nodes: string[]; headings: string[] }>;
  /** Gives the text of the model that studies a table, for these words of the command line. */
  study(given: { model: Model; options: string[] }): Outcome<string>;
}

export interface Request {
  method: keyof Service;
  argument: unknown;
}

export type Reply = { kind: "answer"; answer: unknown } | { kind: "crash"; cause: string } | WorkEvent;

/** The manual and the examples, which tools/content.ts gathers. */
export interface Link {
  title: string;
  path: string;
}

export interface Group {
  title: string;
  links: Link[];
}

export interface Examples {
  menu: Group[];
  files: Record<string, string>;
}

export interface Manual {
  menu: Group[];
  pages: Record<string, string>;
}
