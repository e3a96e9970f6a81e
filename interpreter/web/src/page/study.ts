import type { Model, Outcome } from "../protocol.ts";
import { byId, element, messageOf } from "./dom.ts";
import type { Interpreter } from "./interpreter.ts";

/** More suggestions than this help nobody, and slow the form. */
const mostSuggestions = 2000;

/** Splits at blanks, as a shell does, but not inside quotes. */
const wordsOf = (line: string): string[] =>
  (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));

const fieldsOfOptions: Record<string, string> = {
  "source:": "From",
  "sink:": "To",
  "--from": "From",
  "--to": "To",
  "--demand": "Demand",
  "--capacity": "Capacity",
  "--availability": "Availability",
};

/** The interpreter's complaints name arguments and options, where the form has fields. */
const inWordsOfForm = (text: string): string =>
  text.replace(/(pass )?(source:|sink:|--[a-z-]+)/g, (whole, pass: string | undefined, option: string) => {
    const field = fieldsOfOptions[option];
    if (field) return pass ? `fill in ${field}` : field;
    return pass ? `fill in Options with ${option}` : whole;
  });

/** The form that turns a table into a model, as the command line's study of a table does. */
export class StudyForm {
  private readonly dialog = byId("study", HTMLDialogElement);
  private readonly form = byId("study-form", HTMLFormElement);
  private readonly problem = byId("study-problem", HTMLElement);

  constructor(
    private readonly interpreter: Interpreter,
    private readonly onModel: (model: Model) => void,
  ) {}

  /** `table` has the file, and its name. `attach` is for a user who only wants to load it from the open model. */
  async offer(table: Model, attach: () => void): Promise<void> {
    this.form.reset();
    byId("study-title", HTMLElement).textContent = `Study ${table.name}`;
    this.form.onsubmit = (event) => {
      const choice = (event.submitter as HTMLButtonElement).value;
      if (choice === "attach") attach();
      if (choice !== "study") return;
      event.preventDefault();
      void this.study(table);
    };
    const survey = await this.attempt(this.interpreter.call("survey", table));
    const suggest = (id: string, values: string[] = []) =>
      byId(id, HTMLElement).replaceChildren(
        ...values.slice(0, mostSuggestions).map((value) => element("option", { value })),
      );
    suggest("study-nodes", survey?.nodes);
    suggest("study-columns", survey?.headings);
    this.dialog.showModal();
  }

  private async study(table: Model): Promise<void> {
    const options = [...new FormData(this.form)].flatMap(([name, typed]) => {
      const value = String(typed).trim();
      return name === "more" ? wordsOf(value) : value === "" ? [] : [`--${name}=${value}`];
    });
    const text = await this.attempt(this.interpreter.call("study", { model: table, options }));
    if (text === undefined) return;
    const model = { ...table, name: `${table.name.replace(/\.\w+$/, "")}.sfn`, text };
    if (!(await this.attempt(this.checked(model)))) return;
    this.dialog.close();
    this.onModel(model);
  }

  /** A misspelt node shows only when the table is loaded, and is best mended in the form. */
  private async checked(model: Model): Promise<Outcome<Model>> {
    let outcome: Outcome<Model> = { value: model };
    await this.interpreter.call("check", model, (event) => {
      if (event.kind === "problem" && event.problem.severity === "error") outcome = event.problem;
    });
    return outcome;
  }

  private async attempt<Value>(work: Promise<Outcome<Value>>): Promise<Value | undefined> {
    const outcome = await work.catch((error: unknown) => ({ message: messageOf(error), hint: "" }));
    this.problem.textContent = "value" in outcome ? "" : inWordsOfForm(`${outcome.message}\n${outcome.hint}`);
    return "value" in outcome ? outcome.value : undefined;
  }
}
