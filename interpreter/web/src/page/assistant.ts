import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { type Diagnostic, linter, lintGutter } from "@codemirror/lint";
import type { Extension } from "@codemirror/state";
import { type EditorView, hoverTooltip, type Tooltip } from "@codemirror/view";
import type { Completions, Description, Model, Problem } from "../protocol.ts";
import { element } from "./dom.ts";
import type { Interpreter } from "./interpreter.ts";

const helpColumns = 72;
/** A check stops itself after a second. One that has not ended long after that is stuck in a single operation. */
const longestCheckMs = 8000;

export function asDiagnostic(problem: Problem, length: number): Diagnostic {
  const { severity, from, to, message, hint } = problem;
  const text = hint ? `${message}\nHint: ${hint}` : message;
  return { severity, from: Math.min(from, length), to: Math.min(to, length), message: text };
}

/** The interpreter knows the names of the last text that had no mistake. These are the ones declared since. */
function newNames(text: string, { typed, candidates }: Completions): string[] {
  const declared = [...text.matchAll(/^(?:let|param|fn|network) +(\w+)\W/gm)].map((match) => match[1] ?? "");
  const isKnown = (name: string) => candidates.includes(name) || candidates.includes(`${name}(`);
  return [...new Set(declared)].filter((name) => typed !== "" && name.startsWith(typed) && !isKnown(name));
}

/** Completion, help and checking. It has an interpreter of its own, so it answers while a model runs. */
export class Assistant {
  constructor(
    private readonly interpreter: Interpreter,
    private readonly description: Description,
  ) {}

  /** For a function or a statement; with no word, the index of the functions. Empty for any other word. */
  help(word: string): Promise<string> {
    return this.interpreter.call("help", { word, columns: helpColumns }).catch(() => "");
  }

  hints(): Extension {
    return [
      // With a choice selected, Enter after `sink out` would write `sink outages(`.
      autocompletion({ override: [(context) => this.complete(context)], icons: false, selectOnOpen: false }),
      hoverTooltip((view, place) => this.hover(view, place)),
    ];
  }

  /** Underlines the mistakes of the model that `toCheck` gives, if it gives one. */
  checks(toCheck: () => Model | undefined): Extension {
    return [linter(() => this.check(toCheck()), { delay: 300 }), lintGutter()];
  }

  private async check(model: Model | undefined): Promise<Diagnostic[]> {
    if (!model) return [];
    const found: Diagnostic[] = [];
    const watch = setTimeout(() => this.interpreter.stop(), longestCheckMs);
    // A check that fails says nothing: running the model will.
    await this.interpreter
      .call("check", model, (event) => {
        if (event.kind === "problem") found.push(asDiagnostic(event.problem, model.text.length));
      })
      .catch(() => {});
    clearTimeout(watch);
    return found;
  }

  private async complete(context: CompletionContext): Promise<CompletionResult | null> {
    if (!context.explicit && !context.matchBefore(/[\p{L}_]{2}[\p{L}\p{N}_]*|[."]/u)) return null;
    const before = context.state.sliceDoc(0, context.pos);
    const found = await this.interpreter.call("complete", before).catch(() => null);
    if (found && !/[."]\w*$/.test(before.slice(-200))) found.candidates.push(...newNames(before, found));
    if (!found || (!context.explicit && found.candidates.includes(found.typed))) return null;
    const next = context.state.sliceDoc(context.pos, context.pos + 1);
    const options = found.candidates.map((candidate) => {
      const label = candidate.replace(/[("]$/, "");
      const entry = candidate.endsWith("(") ? this.description.entries.find(({ name }) => name === label) : undefined;
      const apply = next !== "" && candidate === label + next ? label : candidate;
      if (entry) return { label, apply, detail: entry.signature.slice(label.length), info: entry.help };
      return { label, apply, boost: this.description.keywords.includes(label) ? -1 : 1 };
    });
    return { from: context.pos - found.typed.length, options };
  }

  private async hover(view: EditorView, place: number): Promise<Tooltip | null> {
    const word = view.state.wordAt(place);
    if (!word) return null;
    const name = view.state.sliceDoc(word.from, word.to);
    const isCalled = view.state.sliceDoc(word.to, word.to + 1) === "(";
    const text = isCalled || this.description.keywords.includes(name) ? await this.help(name) : "";
    if (!text) return null;
    return { pos: word.from, end: word.to, create: () => ({ dom: element("pre", { className: "help" }, text) }) };
  }
}
