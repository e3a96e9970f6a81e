import type { FileSystem } from "../core.mjs";
import type { Files, Model } from "../protocol.ts";

const root = "/home/models";

/** The files that a model sees. They lie in the worker's memory, and are laid out afresh for each session. */
export class Folder {
  private path = root;

  constructor(
    private readonly system: FileSystem,
    private readonly examples: Record<string, string>,
  ) {
    system.mkdirTree(root);
  }

  layOut(model: Model): void {
    this.system.chdir(root);
    for (const file of this.filesUnder(root)) this.system.unlink(file);
    for (const [name, text] of Object.entries(this.examples)) this.write(`${root}/${name}`, text);
    this.path = model.folder ? `${root}/${model.folder}` : root;
    try {
      this.system.mkdirTree(this.path);
      for (const [name, content] of Object.entries(model.files)) this.write(`${this.path}/${name}`, content);
      this.system.chdir(this.path);
    } catch {
      throw new Error("a file and a folder have the same name, such as `examples`; rename the file");
    }
  }

  /** The files that have been written since the last call. */
  takeSaved(): Files {
    const saved: Files = {};
    for (const file of this.filesUnder(root)) {
      if (this.system.stat(file).mtime.getTime() === 0) continue;
      saved[file.slice(file.startsWith(`${this.path}/`) ? this.path.length + 1 : root.length + 1)] =
        this.system.readFile(file);
      this.system.utime(file, 0, 0);
    }
    return saved;
  }

  private write(path: string, content: Uint8Array | string): void {
    this.system.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    this.system.writeFile(path, content);
    this.system.utime(path, 0, 0);
  }

  private filesUnder(folder: string): string[] {
    return this.system
      .readdir(folder)
      .filter((name) => name !== "." && name !== "..")
      .map((name) => `${folder}/${name}`)
      .flatMap((path) => (this.system.isDir(this.system.stat(path).mode) ? this.filesUnder(path) : [path]));
  }
}
