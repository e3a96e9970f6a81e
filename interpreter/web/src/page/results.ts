import type { Problem, WorkEvent } from "../protocol.ts";
import { downloadLink, element } from "./dom.ts";

/** The list of results, complaints and saved files. */
export class Results {
  constructor(
    private readonly list: HTMLElement,
    private readonly goTo: (problem: Problem) => void,
  ) {}

  clear(): void {
    for (const link of this.list.querySelectorAll<HTMLAnchorElement>("a[download]")) URL.revokeObjectURL(link.href);
    this.list.replaceChildren();
  }

  get isEmpty(): boolean {
    return !this.list.hasChildNodes();
  }

  /** `isOfModel` says that the places of problems are in the editor. */
  show(event: Exclude<WorkEvent, { kind: "progress" }>, isOfModel: boolean): void {
    if (event.kind === "saved") {
      this.list.append(element("p", { className: "saved" }, "Download ", downloadLink(event.name, event.content)));
      if (/\.html?$/.test(event.name)) this.preview(event.name, event.content);
    } else if (event.kind === "overflow") {
      this.note("There are more results than this page can show. save() writes any number of them to a file.");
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
    if (shown === this.list.querySelector(".error")) shown.scrollIntoView({ block: "nearest" });
  }
}
