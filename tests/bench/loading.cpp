// The time and peak memory of the whole program as it loads 10,000 and 100,000 arcs, in each format.

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <stdexcept>

#include "tests/support/program.hpp"

namespace {

/// A file is its head, a line for each node, its middle, a line for each arc, and its tail.
struct Format {
  const char* file;
  const char* head;  // {0} nodes and {1} arcs
  const char* node;  // {0} is the node
  const char* middle;
  const char* arc;  // from {0} to {1}, which works with probability 0.9{2:03} and fails with 0.0{3:03}
  const char* tail;
};

constexpr Format kFormats[] = {
    {"wide.csv", "from,to,p0,p2\n", "", "", "{0},{1},0.0{3:03},0.9{2:03}\n", ""},
    {"long.csv", "from,to,capacity,probability\n", "", "", "{0},{1},0,0.0{3:03}\n,,2,0.9{2:03}\n", ""},
    {"net.graphml", "<graphml><key id='c' for='edge' attr.name='capacity' attr.type='string'/><graph>\n",
     "<node id='{0}'/>\n", "",
     "<edge source='{0}' target='{1}'><data key='c'>{{0: 0.0{3:03}, 2: 0.9{2:03}}}</data></edge>\n",
     "</graph></graphml>\n"},
    {"net.gml", "graph [\n", "node [ id {0} ]\n", "",
     "edge [ source {0} target {1} capacity \"{{0: 0.0{3:03}, 2: 0.9{2:03}}}\" ]\n", "]\n"},
    {"net.dot", "digraph {{\n", "", "", "{0} -> {1} [capacity=\"{{0: 0.0{3:03}, 2: 0.9{2:03}}}\"]\n", "}\n"},
    {"net.json", "{{\"nodes\": [\n", "{{\"id\": {0}}},\n", "{\"id\": 0}], \"links\": [\n",
     "{{\"source\": {0}, \"target\": {1}, \"capacity\": {{\"0\": 0.0{3:03}, \"2\": 0.9{2:03}}}}},\n",
     "{\"source\": 0, \"target\": 1, \"capacity\": 1}]}\n"},
    {"net.max", "p max {0} {1}\n", "", "", "a {0} {1} {2}\n", ""},
    {"net.tntp", "<NUMBER OF NODES> {0}\n<NUMBER OF LINKS> {1}\n", "", "", "\t{0}\t{1}\t{2}\t1.5\t;\n", ""},
    {"edges.txt", "", "", "", "{0} {1} {2}\n", ""}};

void write_network(const std::string& path, const Format& format, int arcs) {
  const int nodes = arcs / 2 + 2;
  std::ofstream out(path);
  out << fmt::format(fmt::runtime(format.head), nodes, arcs);
  for (int node = 1; node <= nodes; ++node) out << fmt::format(fmt::runtime(format.node), node);
  out << format.middle;
  for (int arc = 0; arc < arcs; ++arc) {
    const int digits = 1 + arc % 999;
    out << fmt::format(fmt::runtime(format.arc), arc / 2 + 1, arc / 2 + 2 + arc % 2, digits, 1000 - digits);
  }
  out << format.tail;
}

struct Cost {
  double seconds;
  double mebibytes;
};

Cost cost_of_loading(const std::string& path) {
  const std::string model = fmt::format("let g = load(\"{}\", source: 1, sink: 9, directed: true)", path);
  const flowrel::testing::Finished run = flowrel::testing::run_flowrel({{"-e", model}});
  if (run.status != 0) throw std::runtime_error(run.err);
  return {run.seconds, static_cast<double>(run.peak_bytes) / (1 << 20)};
}

void print_table(const std::string& folder) {
  fmt::print(
      "\n| file | 10,000 arcs: s | MiB | 100,000 arcs: s | MiB | time ratio | memory ratio "
      "|\n|---|---|---|---|---|---|---|\n");
  for (const Format& format : kFormats) {
    const std::string path = folder + '/' + format.file;
    const auto least_of_three = [&](int arcs) {
      write_network(path, format, arcs);
      Cost least = cost_of_loading(path);
      for (int run = 1; run < 3; ++run) least.seconds = std::min(least.seconds, cost_of_loading(path).seconds);
      return least;
    };
    const Cost small = least_of_three(10'000);
    const Cost large = least_of_three(100'000);
    fmt::print("| {} | {:.3f} | {:.0f} | {:.2f} | {:.0f} | {:.1f} | {:.1f} |\n", format.file, small.seconds,
               small.mebibytes, large.seconds, large.mebibytes, large.seconds / small.seconds,
               large.mebibytes / small.mebibytes);
  }
}

}  // namespace

int main() try {
  const flowrel::testing::Workspace folder;
  print_table(folder.path());
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
