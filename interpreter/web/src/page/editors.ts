import {
  acceptCompletion,
  closeBrackets,
  closeBracketsKeymap,
  moveCompletionSelection,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";

const takeCompletion = (view: EditorView): boolean =>
  acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view));

/** Tab takes a completion, and otherwise moves on to the next control as it does everywhere. */
const common = (label: string): Extension => [
  history(),
  closeBrackets(),
  bracketMatching(),
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ "aria-label": label }),
  // The page takes dropped files as data. The editor would paste them.
  EditorView.domEventHandlers({ drop: (event) => (event.dataTransfer?.files.length ?? 0) > 0 }),
  keymap.of([{ key: "Tab", run: takeCompletion }, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
];

/** The model's editor. It works before the interpreter has loaded, and `assist` adds what needs that. */
export class ModelEditor {
  readonly view: EditorView;
  private readonly assistance = new Compartment();
  private assisted: Extension = [];

  constructor(
    parent: HTMLElement,
    private readonly onEdit: (text: string) => void,
  ) {
    this.view = new EditorView({ parent });
  }

  /** Shows another model, with nothing to undo. */
  show(text: string): void {
    const extensions = [
      // The page runs the model on this key, wherever the focus is.
      keymap.of([{ key: "Mod-Enter", run: () => true }, ...searchKeymap, ...lintKeymap]),
      common("The model"),
      lineNumbers(),
      this.assistance.of(this.assisted),
      EditorView.updateListener.of((update) => update.docChanged && this.onEdit(update.state.doc.toString())),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
  }

  assist(extension: Extension): void {
    this.assisted = extension;
    this.view.dispatch({ effects: this.assistance.reconfigure(extension) });
  }
}

/** The REPL's line. Enter gives it to `submit`, which says whether it was taken; Up and Down recall earlier ones. */
export function createPrompt(parent: HTMLElement, assistance: Extension, submit: (text: string) => boolean): void {
  const entries: string[] = [];
  let recalled = 0;
  const put = (view: EditorView, text: string): true => {
    view.dispatch({
      changes: { from: 0, to: view.state.doc.length, insert: text },
      selection: { anchor: text.length },
    });
    return true;
  };
  const recall = (view: EditorView, step: -1 | 1): boolean => {
    const { doc, selection } = view.state;
    const isAtEdge = doc.lineAt(selection.main.head).number === (step < 0 ? 1 : doc.lines);
    if (!isAtEdge || recalled + step < 0 || recalled + step > entries.length) return false;
    recalled += step;
    return put(view, entries[recalled] ?? "");
  };
  const enter = (view: EditorView): true => {
    const text = view.state.doc.toString();
    if (text.trim() === "" || !submit(text)) return true;
    recalled = entries.push(text);
    return put(view, "");
  };
  const keys = keymap.of([
    { key: "Enter", run: enter },
    { key: "Mod-Enter", run: () => true },
    { key: "ArrowUp", run: (view) => recall(view, -1) },
    { key: "ArrowDown", run: (view) => recall(view, 1) },
  ]);
  const hint = placeholder("Ask about the model, or type :help");
  new EditorView({ parent, extensions: [keys, common("Ask about the model"), hint, assistance] });
}
