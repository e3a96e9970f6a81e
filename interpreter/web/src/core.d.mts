// The module that Emscripten writes, as far as it is used here.

export interface Stream {
  tty?: { ops: object };
}

export interface Device {
  read(stream: Stream, heap: Int8Array, offset: number, length: number): number;
  write(stream: Stream, heap: Int8Array, offset: number, length: number): number;
}

export interface FileSystem {
  root: object | null;
  ErrnoError: new (code: number) => Error;
  chdir(path: string): void;
  close(stream: Stream): void;
  getStream(descriptor: number): Stream;
  isDir(mode: number): boolean;
  makedev(major: number, minor: number): number;
  mkdev(path: string, device: number): void;
  mkdirTree(path: string): void;
  mount(kind: object, options: { root: string }, path: string): void;
  open(path: string, flags: string): Stream;
  readdir(path: string): string[];
  readFile(path: string): Uint8Array<ArrayBuffer>;
  registerDevice(device: number, operations: Device): void;
  rmdir(path: string): void;
  stat(path: string): { mode: number; mtime: Date };
  unlink(path: string): void;
  utime(path: string, accessed: number, modified: number): void;
  writeFile(path: string, content: Uint8Array | string): void;
}

export interface Core {
  FS: FileSystem;
  NODEFS: object;
  ENV: Record<string, string>;
  callMain(words: string[]): number;
  ccall(name: string, result: "string", types: string[], values: unknown[]): string;
  ccall(name: string, result: "number" | null, types: string[], values: unknown[]): number;
}

export interface CoreOptions {
  thisProgram?: string;
  locateFile?(name: string): string;
  instantiateWasm?(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): void;
  preRun?: ((core: Core) => void)[];
  graphviz(command: string, graphs: string): { out: string; errors: string };
  onEvent?(event: never): void;
}

export default function createCore(options: CoreOptions): Promise<Core>;
