import { createStore, del, get, set } from "idb-keyval";
import type { Files, Model } from "../protocol.ts";

/** A model that the browser keeps. Its files are kept apart, since they are large and seldom change. */
export interface Kept extends Omit<Model, "files"> {
  id: string;
  changed: number;
}

/** Other sites on the same host share the storage. */
const prefix = `flowrel:${new URL(".", location.href).pathname}:`;
const fileStore = createStore(`${prefix}files`, "files");

/** The user's models, the latest first. Each has a key of its own, so that two tabs do not undo each other's work. */
export function keptModels(): Kept[] {
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(prefix))
      .map((key): Kept => JSON.parse(localStorage[key]))
      .sort((a, b) => b.changed - a.changed);
  } catch {
    return []; // the browser allows no storage, which `keepText` will report
  }
}

export const newId = (): string => crypto.getRandomValues(new Uint32Array(2)).join("-");

/** These two throw if the storage is full or forbidden. */
export function keepText(id: string, { name, folder, text }: Model): void {
  const kept: Kept = { id, name, folder, text, changed: Date.now() };
  localStorage.setItem(prefix + id, JSON.stringify(kept));
}

export const keepFiles = (id: string, files: Files): Promise<void> => set(id, files, fileStore);

export function keptText(id: string): string | undefined {
  const json = localStorage.getItem(prefix + id);
  return json === null ? undefined : (JSON.parse(json) as Kept).text;
}

export async function takeOut({ id, name, folder, text }: Kept): Promise<Model> {
  return { name, folder, text, files: (await get<Files>(id, fileStore).catch(() => undefined)) ?? {} };
}

export async function discard(id: string): Promise<void> {
  localStorage.removeItem(prefix + id);
  await del(id, fileStore);
}
