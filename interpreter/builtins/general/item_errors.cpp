#include "interpreter/builtins/general/item_errors.hpp"

#include <fmt/format.h>

#include "interpreter/eval/describe.hpp"

namespace flowrel {

void fail_at_item(const Argument& list, std::size_t place, std::string_view wanted) {
  const Value item = list.list().at(place);
  const bool is_empty = item.is_nothing() || item == Value("");
  const std::string hint =
      is_empty ? fmt::format(R"(if the list is a column, fill in row {} below its heading, or leave such rows out: )"
                             R"([x for x in xs if type(x) == "number"])",
                             place + 1)
      : item.is_cell() ? fmt::format("if the list is a column, correct row {} below its heading", place + 1)
                       : "";
  list.fail(fmt::format("item {} of the list must be {}, but it is {}", place + 1, wanted,
                        is_empty ? "empty" : describe(item)),
            hint);
}

void check_items_have_order(const Call& call, const Argument& list) {
  if (list.list().is_settled()) return;
  PeriodicCheck checkpoint(call.control());
  std::optional<std::size_t> first_other;
  bool has_number = false;
  for (std::size_t place = 0; place < list.list().size(); ++place, checkpoint()) {
    const bool is_number = list.list().at(place).is_numeric();
    has_number = has_number || is_number;
    if (!is_number && !first_other) first_other = place;
    if (has_number && first_other) fail_at_item(list, *first_other, "a number, to have an order with the others");
  }
}

}  // namespace flowrel
