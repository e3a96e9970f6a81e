#include "interpreter/builtins/builtin.hpp"

namespace flowrel {

// Each group is defined in a file of its own. The reference shows them in the order of the list below.

BuiltinGroup reliability_builtins();
BuiltinGroup decision_builtins();
BuiltinGroup study_builtins();
BuiltinGroup edit_builtins();
BuiltinGroup case_builtins();
BuiltinGroup store_builtins();
BuiltinGroup service_builtins();
BuiltinGroup file_builtins();
BuiltinGroup picture_builtins();
BuiltinGroup estimate_builtins();
BuiltinGroup flow_builtins();
BuiltinGroup point_builtins();
BuiltinGroup quickest_builtins();
BuiltinGroup traffic_builtins();
BuiltinGroup inspection_builtins();
BuiltinGroup number_builtins();
BuiltinGroup real_builtins();
BuiltinGroup list_builtins();
BuiltinGroup map_builtins();
BuiltinGroup string_builtins();

std::vector<BuiltinGroup> builtin_groups() {
  // clang-format off
  return {
      // Queries.
      study_builtins(),
      reliability_builtins(),
      flow_builtins(),
      point_builtins(),
      quickest_builtins(),
      traffic_builtins(),
      decision_builtins(),
      estimate_builtins(),
      edit_builtins(),
      case_builtins(),
      store_builtins(),
      service_builtins(),

      // Files and pictures.
      file_builtins(),
      picture_builtins(),

      // General.
      inspection_builtins(),
      number_builtins(),
      real_builtins(),
      list_builtins(),
      map_builtins(),
      string_builtins(),
  };
  // clang-format on
}

}  // namespace flowrel
