// The solver's folders depend on one another in one direction only.

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <set>

namespace flowrel::testing {
namespace {

using FolderGraph = std::map<std::string, std::set<std::string>>;

/// The folder that defines what each public header declares. Including one depends on that folder.
const std::map<std::string, std::string> kHomeOfHeader{
    {"cases", "model"},
    {"control", "model"},
    {"distribution", "model"},
    {"network", "model"},
    {"stores", "model"},
    {"traffic", "model"},
    {"simulate", "simulation"},
    {"traffic_state", "traffic"},
    {"units", "model"},
    {"errors", ""},
    {"enclosure", ""},
    {"rational", "number"},
    {"real", "number"},
    {"flow", "flow"},
    {"structure", "structure"},
    {"random_network", "structure"},
    {"unions", "unions"},
    {"points", "points"},
    {"diophantine", "points"},
    {"scenarios", "scenarios"},
    {"reliability", "queries"},
    {"decisions", "queries"},
    {"service", "queries"},
    // These hold types that the folders below fill in or read, and functions that only queries/ calls.
    {"question", ""},
    {"estimate", ""},
    {"quickest", ""}};

std::string text_between(const std::string& line, const std::string& before, const std::string& after) {
  if (!line.starts_with(before)) return {};
  return line.substr(before.size(), line.rfind(after) - before.size());
}

FolderGraph includes_between_folders() {
  const std::filesystem::path root = FLOWREL_SOURCE_DIR "/stdlib/solver";
  FolderGraph graph;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(root)) {
    const std::string folder = entry.path().parent_path().lexically_relative(root).string();
    if (!entry.is_regular_file() || folder.starts_with("include") || folder == ".") continue;
    std::ifstream file(entry.path());
    for (std::string line; std::getline(file, line);) {
      std::string needed = text_between(line, "#include \"stdlib/solver/", "/");
      if (const std::string header = text_between(line, "#include <flowrel/", ".hpp"); !header.empty()) {
        const auto home = kHomeOfHeader.find(header);
        EXPECT_NE(home, kHomeOfHeader.end()) << "say which folder defines flowrel/" << header << ".hpp";
        if (home != kHomeOfHeader.end()) needed = home->second;
      }
      if (!needed.empty() && needed != folder) graph[folder].insert(needed);
    }
  }
  return graph;
}

/// What is left once the folders that need none of the rest are taken away, again and again.
FolderGraph circles_in(FolderGraph graph) {
  const auto needs_none = [&](const auto& entry) {
    return std::none_of(entry.second.begin(), entry.second.end(),
                        [&](const std::string& other) { return graph.contains(other); });
  };
  while (std::erase_if(graph, needs_none) > 0) {
  }
  return graph;
}

TEST(Layout, NoFoldersOfTheSolverIncludeEachOtherInACircle) {
  FolderGraph graph = includes_between_folders();
  EXPECT_GT(graph.size(), 12);
  EXPECT_EQ(circles_in(graph), FolderGraph());
  graph["unions"].insert("engines");
  EXPECT_NE(circles_in(graph), FolderGraph());
}

}  // namespace
}  // namespace flowrel::testing
