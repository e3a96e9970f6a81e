/** The page's element of that id, which must be of that kind. */
export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return found;
}

/** A new element. Strings among its children are text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function downloadLink(name: string, content: BlobPart): HTMLAnchorElement {
  // With this type a browser never shows the file, so a saved page cannot run as part of this site.
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  return element("a", { href, download: name.slice(name.lastIndexOf("/") + 1) }, name);
}

/** Says something in the status line, which a screen reader reads out. */
export function announce(text: string): void {
  byId("status", HTMLElement).textContent = text;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
