import { instance } from "@viz-js/viz";
import type { CoreOptions } from "./core.mjs";

/** Stands in for the program `dot`, as the interpreter calls it: one engine, and several graphs in a row. */
export async function loadGraphviz(): Promise<CoreOptions["graphviz"]> {
  const viz = await instance();
  return (command, graphs) => {
    const engine = /-K(\w+)/.exec(command)?.[1] ?? "dot";
    if (!viz.engines.includes(engine)) return { out: "", errors: "no layout engine support" };
    const results = graphs
      .split(/^(?=(?:di)?graph \{)/m)
      .map((graph) => viz.render(graph, { engine, format: "plain" }));
    return {
      out: results.map((result) => result.output ?? "").join(""),
      errors: results.flatMap((result) => result.errors.map((error) => error.message)).join("\n"),
    };
  };
}
