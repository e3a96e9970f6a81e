// A link holds a model after its #, which a browser sends to no server: JSON, deflated, in base64url. Links are
// printed in papers, so every later version must read this form.

import type { Files, Model } from "../protocol.ts";

export const linkPrefix = "#model=";
/** A short link could otherwise unpack to more than the page can hold. */
const mostBytes = 8 << 20;

function toBase64(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
}

/** The part of the address from # on. It holds the model's own files too. */
export async function linkTo(model: Model): Promise<string> {
  const files = Object.fromEntries(Object.entries(model.files).map(([name, bytes]) => [name, toBase64(bytes)]));
  const json = new Blob([JSON.stringify({ name: model.name, folder: model.folder, text: model.text, files })]);
  if (json.size > mostBytes) throw new Error("the model and its files are over 8 MiB; send them as files");
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  return linkPrefix + toBase64(new Uint8Array(packed));
}

const isFileName = (name: unknown): name is string =>
  typeof name === "string" && /^(?!\.\.?$)[^/\0]{1,255}$/.test(name);

/** Throws if the link is not whole, or holds anything but a model. */
export async function modelOfLink(hash: string): Promise<Model> {
  let size = 0;
  const limited = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > mostBytes) throw new Error("too large");
      output.enqueue(chunk);
    },
  });
  const packed = new Blob([fromBase64(hash.slice(linkPrefix.length))]).stream();
  const { name, folder, text, files }: Record<string, unknown> = await new Response(
    packed.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limited),
  ).json();
  const isFolder = typeof folder === "string" && (folder === "" || folder.split("/").every(isFileName));
  if (!isFileName(name) || !isFolder || typeof text !== "string") throw new Error("not a model");
  const unpacked = Object.entries(files ?? {}).map(([file, content]): [string, Files[string]] => {
    if (!isFileName(file) || typeof content !== "string") throw new Error("not a file");
    return [file, fromBase64(content)];
  });
  return { name, folder, text, files: Object.fromEntries(unpacked) };
}
