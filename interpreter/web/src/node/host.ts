// Gives the interpreter this process's streams and this machine's files.

import { readSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { isatty } from "node:tty";
import type { Core } from "../core.mjs";

/** The module's numbers for errors, which are WASI's. */
const errorNumbers: Record<string, number> = { ENOSPC: 51, EPIPE: 64 };
const otherError = 29;
const busyWaitMs = 5;

/** The module's own streams pass a byte at a time, drop a last line that has no end, and claim to be terminals. */
export function connectStreams({ FS }: Core): void {
  const waiter = new Int32Array(new SharedArrayBuffer(4));
  function patiently(transfer: () => number): number {
    for (;;) {
      try {
        return transfer();
      } catch (error) {
        const code = (error as NodeJS.ErrnoException).code ?? "EIO";
        if (code === "EOF") return 0;
        if (code !== "EAGAIN") throw new FS.ErrnoError(errorNumbers[code] ?? otherError);
        Atomics.wait(waiter, 0, 0, busyWaitMs);
      }
    }
  }
  for (const descriptor of [0, 1, 2]) {
    const device = FS.makedev(64, descriptor);
    FS.registerDevice(device, {
      read: (_, heap, offset, length) => patiently(() => readSync(descriptor, heap, offset, length, null)),
      write: (_, heap, offset, length) => patiently(() => writeSync(descriptor, heap, offset, length)),
    });
    FS.mkdev(`/dev/host${descriptor}`, device);
    FS.close(FS.getStream(descriptor));
    const stream = FS.open(`/dev/host${descriptor}`, descriptor === 0 ? "r" : "w");
    if (isatty(descriptor)) stream.tty = { ops: { ioctl_tcgets: () => ({}), ioctl_tiocgwinsz: () => [24, 80] } };
  }
}

/** The module's root becomes that of the working folder: on Windows, its drive. */
export function mountDisk({ FS, NODEFS }: Core): void {
  FS.root = null;
  FS.mount(NODEFS, { root: path.parse(process.cwd()).root }, "/");
  FS.chdir(posixPath(process.cwd()));
}

export const temporaryFolder = (): string => posixPath(tmpdir());

/** A path of this system as the module must be given it. */
export function posixPath(native: string, system = path, folder = process.cwd()): string {
  const isOnThisDrive = system.parse(native).root.toLowerCase() === system.parse(folder).root.toLowerCase();
  const rooted = isOnThisDrive ? `/${native.slice(system.parse(native).root.length)}` : native;
  return rooted.replaceAll(system.sep, "/");
}

/** Of a command line, the paths are changed. The text of a model may hold backslashes too, but has quotes round them. */
export const posixArgument = (word: string): string => (word.includes('"') ? word : posixPath(word));
