import type { Examples, Files, Model } from "../protocol.ts";
import { announce, byId, downloadLink, element, messageOf } from "./dom.ts";
import * as shelf from "./shelf.ts";

/** The open model, with its files and the menu of the others. A model goes on the shelf at its first change. */
export class Desk {
  /** Replaced at each change, never altered. */
  model: Model = { name: "model.sfn", folder: "", text: "", files: {} };
  private id: string | undefined;
  private example: string | undefined;
  private readonly menu = byId("models", HTMLSelectElement);

  constructor(
    private readonly examples: Examples,
    private readonly onOpen: (model: Model) => void,
  ) {}

  /** `origin` is what a reload needs to come back to it: its id on the shelf, its path as an example, or its link. */
  open(model: Model, origin: { id?: string; example?: string; link?: string } = {}): void {
    // The editor has only one kind of line end, and the places of errors must agree with it.
    this.model = { ...model, text: model.text.replace(/\r\n?/g, "\n") };
    this.id = origin.id;
    this.example = origin.example;
    history.replaceState(origin.id ?? origin.example, "", location.pathname + location.search + (origin.link ?? ""));
    this.refresh();
    this.onOpen(this.model);
  }

  openExample(path: string): void {
    const cut = path.lastIndexOf("/");
    const text = this.examples.files[path] ?? "";
    this.open({ name: path.slice(cut + 1), folder: path.slice(0, cut), text, files: {} }, { example: path });
  }

  /** Opens the model of that id, or else the latest. Says whether there was one. */
  async openKept(id: unknown): Promise<boolean> {
    const models = shelf.keptModels();
    const kept = models.find((model) => model.id === id) ?? models[0];
    if (kept) this.open(await shelf.takeOut(kept), { id: kept.id });
    return kept !== undefined;
  }

  edit(text: string): void {
    this.keep({ ...this.model, text });
  }

  setFiles(files: Files): void {
    this.keep({ ...this.model, files });
    this.refresh();
  }

  /** Puts the open model on the shelf, changed or not. */
  keep(model: Model = this.model): void {
    const before = this.model;
    this.model = model;
    const complain = (error: unknown) =>
      announce(`This browser cannot keep your work (${messageOf(error)}). Download the model to keep it.`);
    try {
      // Where another tab has changed the model, both versions stay.
      const id = this.id !== undefined && shelf.keptText(this.id) === before.text ? this.id : shelf.newId();
      shelf.keepText(id, model);
      if (id !== this.id || model.files !== before.files) shelf.keepFiles(id, model.files).catch(complain);
      if (id === this.id) return;
      this.id = id;
      history.replaceState(id, "", location.pathname + location.search);
      this.refresh();
    } catch (error) {
      complain(error);
    }
  }

  download(): void {
    downloadLink(this.model.name, this.model.text).click();
  }

  async discard(): Promise<void> {
    if (this.id !== undefined) await shelf.discard(this.id);
  }

  private refresh(): void {
    const when = new Intl.DateTimeFormat(undefined, { dateStyle: "short", timeStyle: "short" });
    // The arrow keys open the entry next to the selected one, so that must be the open model.
    const open = this.id === undefined ? `example:${this.example}` : `kept:${this.id}`;
    const option = (value: string, title: string) => element("option", { value, selected: value === open }, title);
    const kept = shelf
      .keptModels()
      .map(({ id, name, changed }) => option(`kept:${id}`, `${name}, ${when.format(changed)}`));
    this.menu.replaceChildren(
      element("option", { value: "", disabled: true, selected: true }, "an example, or your work"),
      ...(kept.length > 0 ? [element("optgroup", { label: "Your models" }, ...kept)] : []),
      ...this.examples.menu.map(({ title, links }) =>
        element("optgroup", { label: title }, ...links.map((link) => option(`example:${link.path}`, link.title))),
      ),
    );
    byId("name", HTMLElement).textContent = this.model.name;
    byId("discard", HTMLButtonElement).hidden = this.id === undefined;
    byId("files", HTMLElement).replaceChildren(...Object.keys(this.model.files).map((name) => this.fileChip(name)));
  }

  private fileChip(name: string): HTMLElement {
    const remove = () =>
      this.setFiles(Object.fromEntries(Object.entries(this.model.files).filter(([n]) => n !== name)));
    return element("li", {}, name, element("button", { onclick: remove, ariaLabel: `Remove ${name}` }, "×"));
  }
}
