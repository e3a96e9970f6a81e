#include "interpreter/cli/transcript.hpp"

#include <filesystem>

#include "interpreter/cli/aliases.hpp"
#include "interpreter/eval/describe.hpp"

namespace flowrel {
namespace {

class TranscriptWriter {
 public:
  TranscriptWriter(const Session& session, std::string folder)
      : session_(session), folder_(std::move(folder)), aliases_(session.globals()) {}

  std::string write_all() && {
    for (const Program* program : session_.history()) {
      // As in the session, a loaded file runs all its imports afresh.
      std::set<std::string> earlier =
          program->identity.empty() ? std::set<std::string>() : std::exchange(imported_, {});
      write(*program);
      imported_.merge(earlier);
    }
    return aliases_.preamble() + text_;
  }

 private:
  /// A program being copied, and how far the copy has come.
  struct Cursor {
    const Source& source;
    std::size_t done = 0;
    Aliases::Insertions insertions{};
  };

  void copy_up_to(Cursor& cursor, std::size_t place) {
    const auto copy = [&](std::size_t end) {
      text_.append(cursor.source.text, cursor.done, end - cursor.done);
      cursor.done = end;
    };
    for (auto next = cursor.insertions.begin(); next != cursor.insertions.end() && next->first <= place;
         next = cursor.insertions.erase(next)) {
      copy(next->first);
      text_ += next->second;
    }
    copy(place);
  }

  void write(const Program& program) {
    imported_.insert(program.identity);
    aliases_.begin_text(program.source);
    Cursor cursor{program.source};
    for (const ast::Node& statement : program.tree.children) {
      copy_up_to(cursor, statement.span.begin);
      const ast::Node* replacement =
          statement.kind == ast::Kind::kParam ? session_.override_of(statement[0].text()) : nullptr;
      if (statement.kind == ast::Kind::kImport) {
        const Program& imported = *program.imports.at(&statement);
        if (!imported_.contains(imported.identity)) write(imported);
        cursor.done = statement.span.end;
      } else if (replacement != nullptr) {
        copy_up_to(cursor, statement[1].span.begin);
        text_ += replacement->text();
        cursor.done = statement.span.end;
      } else {
        if (statement.is_expression()) text_ += "query ";
        cursor.insertions = aliases_.suffixes_in(statement);
        restate_paths(statement, cursor);
        copy_up_to(cursor, statement.span.end);
      }
      text_ += aliases_.pass_definitions(statement.span);
    }
    copy_up_to(cursor, program.source.text.size());
    if (!text_.ends_with('\n')) text_ += '\n';
  }

  void restate_paths(const ast::Node& node, Cursor& cursor) {
    const ast::Node* path = path_argument(node);
    const std::string prefix = path != nullptr ? way_to(cursor.source.folder) : "";
    if (!prefix.empty() && !is_absolute(*path)) {
      const std::string quoted = literal_text(prefix);
      copy_up_to(cursor, path->span.begin);
      if (path->kind == ast::Kind::kString && !path->text().starts_with("\"{")) {
        text_.append(quoted, 0, quoted.size() - 1);
        ++cursor.done;
      } else {
        text_ += "(fn(path) = if starts_with(path, \"/\") then path else " + quoted + " + path)(";
        copy_up_to(cursor, path->span.end);
        text_ += ')';
      }
    }
    for (const ast::Node& part : node.children) {
      if (part.span.end > cursor.done) restate_paths(part, cursor);
    }
  }

  static bool is_absolute(const ast::Node& path) {
    return path.kind == ast::Kind::kString && path.text().starts_with("\"/");
  }

  /// The path in a call of the library's `load` or `read`, or null.
  [[nodiscard]] const ast::Node* path_argument(const ast::Node& node) const {
    if (node.kind != ast::Kind::kPostfix || node[1].kind != ast::Kind::kCall) return nullptr;
    const std::string_view callee = node[0].text();
    const Globals& globals = session_.globals();
    if ((callee != "load" && callee != "read") || globals.find(callee) != globals.outer()->find(callee)) return nullptr;
    for (const ast::Node& argument : node[1].children) {
      if (argument.kind != ast::Kind::kNamedArgument) return &argument;
      if (argument[0].text() == "path") return &argument[1];
    }
    return nullptr;
  }

  /// What to put before a path that is relative to `folder`, to make it relative to the new model's folder.
  [[nodiscard]] std::string way_to(const std::string& folder) const {
    std::error_code ignored;
    const std::string way = std::filesystem::relative(folder + ".", folder_ + ".", ignored);
    return way.empty() || way == "." ? "" : way + '/';
  }

  const Session& session_;
  std::string folder_;
  Aliases aliases_;
  std::set<std::string> imported_;
  std::string text_;
};

}  // namespace

std::string transcript(const Session& session, const std::string& path) {
  return TranscriptWriter(session, path.substr(0, path.rfind('/') + 1)).write_all();
}

}  // namespace flowrel
