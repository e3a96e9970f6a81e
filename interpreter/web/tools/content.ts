// Gathers the examples and the manual for the page. The README's table of pages gives the manual its order.

import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { Marked } from "marked";
import type { Examples, Group, Manual } from "../src/protocol.ts";

const firstExample = "examples/first_model.sfn";
const titlesOfFolders: Record<string, string> = {
  "examples/papers": "The five papers",
  "examples/literature": "Models of the literature",
};
/** Any other example goes by the name of its file. */
const titlesOfModels: Record<string, string> = {
  "examples/abilene.sfn": "a research backbone",
  "examples/backbone/traffic.sfn": "everyone's traffic at once",
  "examples/planning.sfn": "the best use of a budget",
  "examples/quakes/retrofits.sfn": "earthquakes and retrofits",
  "examples/risks.sfn": "downtime and shared risks",
  "examples/water/pictures.sfn": "water mains, in pictures",
  "examples/water/supply.sfn": "water mains, from a table",
  "examples/year/adequacy.sfn": "a year of a power system",
  "examples/papers/budget.sfn": "d-MCs within a budget",
  "examples/papers/diophantine.sfn": "sums of bounded numbers",
  "examples/papers/multisink.sfn": "several sinks",
  "examples/papers/quickest.sfn": "quickest paths",
  "examples/papers/search.sfn": "the search for d-MCs",
};

const escaped = (text: string): string => text.replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);

export function gatherExamples(root: string): Examples {
  const paths = readdirSync(path.join(root, "examples"), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.name.endsWith(".ipynb"))
    .map((entry) => path.relative(root, path.join(entry.parentPath, entry.name)))
    .sort();
  const groups = ["Start", "Studies", ...Object.values(titlesOfFolders)].map((title): Group => ({ title, links: [] }));
  for (const model of paths.filter((name) => name.endsWith(".sfn"))) {
    const group = model === firstExample ? "Start" : (titlesOfFolders[path.dirname(model)] ?? "Studies");
    const title = titlesOfModels[model] ?? path.basename(model, ".sfn").replaceAll("_", " ");
    groups.find((each) => each.title === group)?.links.push({ title, path: model });
  }
  const files = paths.map((name) => [name, readFileSync(path.join(root, name), "utf8")]);
  return { menu: groups, files: Object.fromEntries(files) };
}

function groupsOfPages(readme: string): Group[] {
  const groups: Group[] = [];
  for (const row of readme.split("\n").filter((line) => line.startsWith("| "))) {
    const cell = row.split("|")[1] ?? "";
    const heading = /\*\*(.*)\*\*/.exec(cell)?.[1];
    if (heading) groups.push({ title: heading, links: [] });
    for (const [, title = "", page = ""] of cell.matchAll(/\[(.*?)\]\(docs\/(\w+\.md)\)/g))
      groups.at(-1)?.links.push({ title: title.replace(/^./, (letter) => letter.toUpperCase()), path: page });
  }
  return groups;
}

/** A page as HTML. Its links and snippets get the data attributes that src/page/manual.ts acts on. */
function renderPage(name: string, markdown: string, examples: Examples): string {
  // A snippet that is `continued` needs those before it, and one that is a `file` can be imported by later ones.
  let earlier = "";
  const files: Record<string, string> = {};
  const marked = new Marked({
    renderer: {
      code({ text, lang = "" }) {
        const shown = `<pre><code>${escaped(text)}</code></pre>`;
        if (!lang.startsWith("sfn")) return shown;
        const whole = `${lang.includes("continued") ? `${earlier}\n` : ""}${text}\n`;
        const wanted = Object.fromEntries(Object.entries(files).filter(([file]) => whole.includes(file)));
        if (!lang.includes("error")) earlier = whole;
        if (lang.startsWith("sfn file ")) files[lang.slice("sfn file ".length)] = whole;
        const snippet = escaped(JSON.stringify({ text: whole, files: wanted }));
        return `${shown}<button type="button" data-snippet="${snippet}">Open in the editor</button>`;
      },
      heading({ text, tokens, depth }) {
        const anchor = text
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-");
        return `<h${depth} id="manual-${anchor}">${this.parser.parseInline(tokens)}</h${depth}>`;
      },
      link({ href, tokens }) {
        const text = this.parser.parseInline(tokens);
        const example = href.replace("../", "");
        if (/^(\w+\.md)?(#.*)?$/.test(href))
          return `<a href="#" data-page="${escaped(href.startsWith("#") ? name + href : href)}">${text}</a>`;
        if (example.endsWith(".sfn") && example in examples.files)
          return `<a href="#" data-example="${example}">${text}</a>`;
        return href.startsWith("https://")
          ? `<a href="${escaped(href)}" target="_blank" rel="noopener">${text}</a>`
          : text;
      },
      image: ({ href, text }) => `<img src="manual/${escaped(href)}" alt="${escaped(text)}">`,
      html: ({ text }) => (text.startsWith("<!--") ? "" : escaped(text)),
    },
  });
  return marked.parse(markdown, { async: false });
}

export function gatherManual(root: string, examples: Examples): Manual {
  const read = (name: string) => readFileSync(path.join(root, name), "utf8");
  const names = readdirSync(path.join(root, "docs")).filter((name) => name.endsWith(".md"));
  const pages = names.map((name) => [name, renderPage(name, read(`docs/${name}`), examples)]);
  const menu = groupsOfPages(read("README.md"));
  const links = names
    .filter((name) => !menu.some((group) => group.links.some((link) => link.path === name)))
    .map((name) => ({ title: /^# (.*)/m.exec(read(`docs/${name}`))?.[1] ?? name, path: name }));
  if (links.length > 0) menu.push({ title: "More", links });
  return { menu, pages: Object.fromEntries(pages) };
}
