#include "stdlib/formats/writers/writers.hpp"
#include "tests/formats/loading.hpp"
#include "tests/support/networks.hpp"

namespace flowrel::formats {
namespace {

constexpr const char* kSavedNames[] = {"a.graphml", "a.dot", "a.json", "a.csv", "a.tsv"};

Network saved_and_loaded(const Network& network, const std::string& name) {
  return TestFile(name, network_file_text(network, name, test_control())).network();
}

TEST(Saving, RandomNetworksComeBackTheSame) {
  int tables = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Network network =
        testing::mixed_network(seed, {.max_arcs = 12, .max_level = seed % 2 == 0 ? 3 : 90, .failing_node = 25});
    for (const std::string name : kSavedNames) {
      const std::string error = error_of([&] { EXPECT_EQ(saved_and_loaded(network, name), network) << name << seed; });
      if (error == "no error") {
        tables += name.ends_with("sv") ? 1 : 0;
      } else {
        EXPECT_TRUE(name.ends_with("sv") && mentions(error, "would lose the nodes that have no arc")) << error;
      }
    }
  }
  EXPECT_GT(tables, 50);
}

Network chain_named(const std::vector<std::string>& names) {
  Network network;
  for (std::size_t i = 1; i < names.size(); ++i) {
    network.add_arc({names[i], network.node(names[i - 1]), network.node(names[i]), 1});
    network.set_label(network.node(names[i]), names[i - 1]);
  }
  network.add_source(0);
  network.add_sink(1);
  return network;
}

TEST(Saving, TextStaysText) {
  const Network network = chain_named({"=1+1", "'@x", "-3", "a\"b\\", "<b>&amp;", "two\nlines", "007", "1.50", "1,5",
                                       "#1", "Zürich; 東京", "node", "NaN", "{x}", "from", "to"});
  for (const char* name : kSavedNames) EXPECT_EQ(saved_and_loaded(network, name), network) << name;
  EXPECT_TRUE(mentions(network_file_text(network, "a.csv", test_control()), ",'=1+1,"));
}

TEST(Saving, SaysWhatWouldBeLost) {
  const Network padded = chain_named({"a", "b "});
  EXPECT_TRUE(mentions(error_of([&] { saved_and_loaded(padded, "a.csv"); }), "would lose the node name 'b '"));
  EXPECT_EQ(saved_and_loaded(padded, "a.json"), padded);
  EXPECT_TRUE(mentions(error_of([&] { saved_and_loaded(padded, "a.gml"); }), "end the name in .sfn"));
}

}  // namespace
}  // namespace flowrel::formats
