import { byId } from "./dom.ts";

export const panes = ["model", "results", "manual"] as const;
export type Pane = (typeof panes)[number];

/** A narrow screen shows only the pane in front. A wide one always shows the model, beside one of the others. */
const narrow = matchMedia("(max-width: 760px)");
let front: Pane = "results";
let beside: Pane = "results";

export function showPane(wanted: Pane): void {
  front = wanted;
  if (wanted !== "model") beside = wanted;
  const chosen = narrow.matches ? front : beside;
  for (const pane of panes) {
    byId(`${pane}-pane`, HTMLElement).hidden = pane !== chosen && (narrow.matches || pane !== "model");
    byId(`show-${pane}`, HTMLButtonElement).ariaPressed = String(pane === chosen);
  }
}

narrow.addEventListener("change", () => showPane(front));
