import type { Problem, WorkEvent } from "../protocol.ts";
import { downloadLink, element } from "./dom.ts";

/** A loop can give results faster than a page can show them. */
const mostResults = 2000;

/** The list of results, complaints and saved files. */
export class Results {
  private shown = 0;
  private readonly overflow = element("p", { className: "note" });

  constructor(
    private readonly list: HTMLElement,
    private readonly goTo: (problem: Problem) => void,
  ) {}

  clear(): void {
    for (const link of this.list.querySelectorAll<HTMLAnchorElement>("a[download]")) URL.revokeObjectURL(link.href);
    this.list.replaceChildren();
    this.shown = 0;
  }

  /** `isOfModel` says that the places of problems are in the editor. */
  show(event: Exclude<WorkEvent, { kind: "progress" }>, isOfModel: boolean): void {
    if (event.kind === "saved") {
      this.list.append(element("p", { className: "saved" }, "Download ", downloadLink(event.name, event.content)));
      if (/\.html?$/.test(event.name)) this.preview(event.name, event.content);
    } else if (event.kind === "problem" && event.problem.severity === "error") {
      this.showProblem(event.problem, isOfModel);
    } else if (++this.shown > mostResults) {
      this.overflow.textContent = `${this.shown - mostResults} more results are not shown. Use save() for so many.`;
      if (this.shown === mostResults + 1) this.list.append(this.overflow);
    } else if (event.kind === "problem") {
      this.showProblem(event.problem, isOfModel);
    } else {
      // The report's code wrote this, and escaped all that a user wrote.
      this.list.insertAdjacentHTML("beforeend", event.html);
    }
  }

  note(text: string, className = "note"): void {
    this.list.append(element("p", { className }, text));
  }

  plain(text: string, className: string): void {
    this.list.append(element("pre", { className }, text));
  }

  echo(entry: string): void {
    this.shown = 0;
    this.plain(entry, "entry");
    this.scrollToEnd();
  }

  scrollToEnd(): void {
    this.list.scrollTop = this.list.scrollHeight;
  }

  /** A model can save any text under such a name, so the frame may do nothing but show it. */
  private preview(title: string, page: Uint8Array): void {
    const frame = element("iframe", { title });
    frame.setAttribute("sandbox", "");
    frame.srcdoc = new TextDecoder().decode(page);
    this.list.append(frame);
  }

  private showProblem(problem: Problem, isOfModel: boolean): void {
    const shown = element("pre", { className: problem.severity }, problem.text);
    if (isOfModel && problem.to > 0)
      shown.append(element("button", { onclick: () => this.goTo(problem) }, "Show in the model"));
    this.list.append(shown);
  }
}
