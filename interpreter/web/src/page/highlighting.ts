import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { highlightCode, tags } from "@lezer/highlight";
import type { Description } from "../protocol.ts";
import { element } from "./dom.ts";

interface Nesting {
  /** What is open in the line: strings, and the braces in which a string holds code. */
  open: ('"' | "{")[];
  /** The last token was a keyword or an operator. */
  awaitsValue: boolean;
}

const namePattern = /^[\p{L}_][\p{L}\p{N}_]*/u;

/** Words such as `arc` and `capacity` are not reserved. Only they stand straight before a value, and are not one. */
const beforeValue = /^ +(?!(?:and|or|not|in|if|then|else|for)\b)[\p{L}\p{N}_"{]/u;

function stringToken(stream: StringStream, { open }: Nesting): string {
  if (stream.eat('"')) open.pop();
  else if (stream.eat("{")) open.push("{");
  else if (!stream.match(/^(?:\\.|[^"{\\])+/)) stream.next();
  return "string";
}

/** Colours a model, with the keywords and the functions that the interpreter names: in an editor, or in an element. */
export function highlighting(description: Description): { extension: Extension; paint(code: Element): void } {
  const keywords = new Set(description.keywords);
  const functions = new Set(description.entries.map((entry) => entry.name));

  function codeToken(stream: StringStream, { open, awaitsValue }: Nesting): string | null {
    if (stream.match(/^#.*/)) return "comment";
    if (stream.eat('"')) {
      open.push('"');
      return "string";
    }
    if (open.length > 0 && stream.eat(/[{}]/)) {
      if (stream.current() === "{") open.push("{");
      else open.pop();
      return "string";
    }
    if (stream.match(/^\d+(?:\.\d+)?(?:[eE][+-]?\d+)?%?/)) return "number";
    if (stream.match(namePattern)) {
      const word = stream.current();
      if (keywords.has(word) || (!awaitsValue && stream.match(beforeValue, false))) return "keyword";
      return functions.has(word) && stream.peek() === "(" ? "variableName.standard" : null;
    }
    if (stream.match(/^(?:->|--)/)) return "keyword";
    stream.next();
    return null;
  }

  const language = StreamLanguage.define<Nesting>({
    startState: () => ({ open: [], awaitsValue: false }),
    copyState: (nesting) => ({ ...nesting, open: [...nesting.open] }),
    token(stream, nesting) {
      if (stream.sol()) Object.assign(nesting, { open: [], awaitsValue: false });
      if (nesting.open.at(-1) === '"') return stringToken(stream, nesting);
      if (stream.eatSpace()) return null;
      const kind = codeToken(stream, nesting);
      nesting.awaitsValue = kind === "keyword" || /^[-+*/^<>=,:([.]$/.test(stream.current());
      return kind;
    },
    languageData: { commentTokens: { line: "#" }, closeBrackets: { brackets: ["(", "[", "{", '"'] } },
  });
  const style = HighlightStyle.define([
    { tag: tags.comment, class: "comment" },
    { tag: tags.string, class: "string" },
    { tag: tags.number, class: "number" },
    { tag: tags.keyword, class: "keyword" },
    { tag: tags.standard(tags.variableName), class: "function" },
  ]);

  function paint(code: Element): void {
    const text = code.textContent;
    code.replaceChildren();
    const put = (token: string, className = "") => code.append(element("span", { className }, token));
    highlightCode(text, language.parser.parse(text), style, put, () => put("\n"));
  }

  return { extension: [language, syntaxHighlighting(style)], paint };
}
