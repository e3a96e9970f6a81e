#include <flowrel/reliability.hpp>
#include <iostream>

int main() {
  using flowrel::Distribution;
  flowrel::Network g;
  const flowrel::NodeId s = g.node("s"), u = g.node("u"), t1 = g.node("t1"), t2 = g.node("t2");
  g.add_source(s);
  g.add_sink(t1, 2);
  g.add_sink(t2, 1);
  g.add_arc({"a1", s, t1, Distribution({{0, {5, 100}}, {1, {10, 100}}, {2, {25, 100}}, {3, {60, 100}}})});
  g.add_arc({"a2", t1, t2, Distribution({{0, {1, 10}}, {1, {3, 10}}, {2, {6, 10}}})});
  g.add_arc({"a3", t1, u, Distribution({{0, {1, 10}}, {1, {9, 10}}})});
  g.add_arc({"a4", s, u, Distribution({{0, {1, 10}}, {1, {9, 10}}})});
  g.add_arc({"a5", u, t2, Distribution({{0, {5, 100}}, {1, {25, 100}}, {2, {70, 100}}})});
  std::cout << flowrel::reliability(g).to_string() << '\n';
}
