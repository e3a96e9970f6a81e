// The functions that only a network with traffic takes.

#include "interpreter/builtins/queries/traffic_edits.hpp"
#include "interpreter/eval/traffic_values.hpp"

namespace flowrel {

BuiltinGroup traffic_builtins() {
  return {"Traffic",
          {
              {"traffic(g)", "A record for each line of traffic: name, from, to, demand, and paths where it has them.",
               R"(network g { arc a -- b capacity 5; traffic a -> b demand 2.5 }; traffic(g)[1].name == "a -> b")",
               [](Call& call) { return traffic_value(call["g"].network()); }},
          }};
}

}  // namespace flowrel
