// Makes the site in build/web and the npm package in build/npm, from the module in build/wasm.

import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { type BuildOptions, build } from "esbuild";
import { gatherExamples, gatherManual } from "./content.ts";

const web = path.resolve(import.meta.dirname, "..");
const root = path.resolve(web, "../..");
const [wasm, site, npm] = ["wasm", "web", "npm"].map((name) => path.join(root, "build", name)) as [
  string,
  string,
  string,
];
const read = (...parts: string[]): string => readFileSync(path.join(...parts), "utf8");

/** Gives the npm packages that went into the bundle. */
async function bundle(entry: string, outfile: string, options: BuildOptions = {}): Promise<string[]> {
  const { metafile } = await build({
    entryPoints: [path.join(web, "src", entry)],
    outfile,
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    // The module asks for these only where it finds itself under Node.js.
    external: ["fs", "module", "path", "url", "crypto", "node:*"],
    plugins: [
      {
        name: "core",
        setup: (on) => on.onResolve({ filter: /\/core\.mjs$/ }, () => ({ path: path.join(wasm, "core.mjs") })),
      },
    ],
    ...options,
    metafile: true,
  });
  return Object.keys(metafile.inputs).flatMap((input) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(input)?.[1] ?? []);
}

function licences(packages: string[]): string {
  const ofPackage = (name: string) => {
    const folder = path.join(web, "node_modules", name);
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    const { version, license } = JSON.parse(read(folder, "package.json"));
    return `\n==== ${name} ${version}\n\n${file ? read(folder, file) : license}\n`;
  };
  const libraries = read(wasm, "libraries/licences.txt");
  return [read(root, "LICENSE"), read(web, "NOTICE"), ...[...new Set(packages)].sort().map(ofPackage), libraries].join(
    "\n",
  );
}

async function makeSite(): Promise<void> {
  const examples = gatherExamples(root);
  writeFileSync(path.join(site, "examples.json"), JSON.stringify(examples));
  writeFileSync(path.join(site, "manual.json"), JSON.stringify(gatherManual(root, examples)));
  for (const picture of readdirSync(path.join(root, "docs")).filter((name) => /\.(svg|png)$/.test(name)))
    cpSync(path.join(root, "docs", picture), path.join(site, "manual", picture));
  for (const name of ["index.html", "page.css", "icon.svg"]) cpSync(path.join(web, "src", name), path.join(site, name));
  const packages = [
    ...(await bundle("page/main.ts", path.join(site, "page.js"))),
    ...(await bundle("worker/main.ts", path.join(site, "worker.js"))),
  ];
  writeFileSync(path.join(site, "licences.txt"), licences(packages));

  const files = readdirSync(site, { recursive: true, encoding: "utf8" })
    .filter((name) => name.includes("."))
    .sort();
  const hash = createHash("sha256");
  for (const file of files) hash.update(readFileSync(path.join(site, file)));
  const define = { siteFiles: JSON.stringify(files), siteVersion: JSON.stringify(hash.digest("hex").slice(0, 16)) };
  await bundle("offline.ts", path.join(site, "offline.js"), { define, format: "iife" });
}

async function makePackage(): Promise<void> {
  const packages = await bundle("node/main.ts", path.join(npm, "flowrel.js"), { platform: "node" });
  const [, version, description] =
    /project\(flowrel VERSION (\S+) DESCRIPTION "(.*?)"/.exec(read(root, "CMakeLists.txt")) ?? [];
  const license = "SEE LICENSE IN licences.txt";
  const manifest = {
    name: "flowrel",
    version,
    description,
    license,
    type: "module",
    bin: { flowrel: "flowrel.js" },
    engines: { node: ">=20" },
  };
  writeFileSync(path.join(npm, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  writeFileSync(path.join(npm, "licences.txt"), licences(packages));
  for (const name of ["README.md", "docs", "examples"])
    cpSync(path.join(root, name), path.join(npm, name), { recursive: true });
}

for (const folder of [site, npm]) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  cpSync(path.join(wasm, "core.wasm"), path.join(folder, "core.wasm"));
}
await makeSite();
await makePackage();
