import type { Manual, Model } from "../protocol.ts";
import { byId, element } from "./dom.ts";

export interface Openers {
  snippet(model: Model): void;
  example(path: string): void;
}

/** Shows the manual. tools/content.ts has turned its links and snippets into data attributes. */
export function showManual(manual: Manual, paint: (code: Element) => void, open: Openers): void {
  const menu = byId("pages", HTMLSelectElement);
  const page = byId("page", HTMLElement);
  menu.replaceChildren(
    ...manual.menu.map(({ title, links }) =>
      element(
        "optgroup",
        { label: title },
        ...links.map((link) => element("option", { value: link.path }, link.title)),
      ),
    ),
  );

  function turnTo(target: string): void {
    const [path = "", anchor] = target.split("#");
    menu.value = path;
    page.innerHTML = manual.pages[path] ?? "";
    page.querySelectorAll("pre:has(+ [data-snippet]) code").forEach(paint);
    page.scrollTop = 0;
    if (anchor) document.getElementById(`manual-${anchor}`)?.scrollIntoView();
  }

  menu.addEventListener("change", () => turnTo(menu.value));
  page.addEventListener("click", (event) => {
    const chosen = (event.target as Element).closest<HTMLElement>("[data-page], [data-example], [data-snippet]");
    if (!chosen) return;
    event.preventDefault();
    const { page: target, example, snippet } = chosen.dataset;
    if (target) {
      turnTo(target);
      page.focus();
    }
    if (example) open.example(example);
    if (snippet) {
      const { text, files }: { text: string; files: Record<string, string> } = JSON.parse(snippet);
      const encoded = Object.entries(files).map(([name, content]) => [name, new TextEncoder().encode(content)]);
      open.snippet({ name: menu.value.replace(".md", ".sfn"), folder: "", text, files: Object.fromEntries(encoded) });
    }
  });
  turnTo(menu.value);
}
