// Pajek's .net files: numbered vertices, then sections of arcs and edges as pairs, as lists of neighbours or as a
// matrix.

#include <fmt/format.h>

#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

class PajekReader {
 public:
  explicit PajekReader(Source& source) : source_(source), graph_(source.new_graph()) {}

  GraphData read() {
    for (std::string_view rest = source_.text(); !rest.empty();) {
      source_.checkpoint();
      ++line_;
      const std::string_view text = trimmed(take_line(rest));
      if (text.empty() || text.starts_with('%') || text.starts_with('#')) continue;
      const Words words = split_quoted_words(text);
      if (text.starts_with('*')) {
        start_section(words);
      } else {
        read_line(words);
      }
    }
    check_matrix_is_whole();
    if (!has_vertices_) source_.fail(0, "expected a section such as *Vertices");
    return std::move(graph_);
  }

 private:
  using Words = std::vector<std::string_view>;
  enum class Section { kNone, kVertices, kPairs, kLists, kMatrix, kOtherData };

  void start_section(const Words& words) {
    check_matrix_is_whole();
    const std::string name = lowercase(words[0]);
    if (name == "*network") {
      if (has_vertices_) source_.fail(line_, "the file holds a second network", "keep one network in a file");
      section_ = Section::kNone;
    } else if (name == "*partition" || name == "*vector" || name == "*permutation" || name == "*cluster") {
      section_ = Section::kOtherData;
    } else if (name == "*vertices") {
      // The partitions and vectors of a project file have such a line too.
      if (section_ != Section::kOtherData) start_vertices(words);
    } else {
      start_links(name, words);
    }
  }

  void start_vertices(const Words& words) {
    if (has_vertices_) source_.fail(line_, "the file holds a second network", "keep one network in a file");
    if (words.size() < 2) source_.fail(line_, "expected the number of vertices after *Vertices");
    source_.add_numbered_nodes(graph_, source_.whole_word(words[1], "the number of vertices", line_), line_);
    if (words.size() > 2 && all_digits(words[2])) first_mode_ = source_.numbered_node(graph_, words[2], line_) + 1;
    has_vertices_ = true;
    section_ = Section::kVertices;
  }

  void start_links(const std::string& name, const Words& words) {
    if (name == "*arcs" || name == "*edges") {
      section_ = Section::kPairs;
    } else if (name == "*arcslist" || name == "*edgeslist") {
      section_ = Section::kLists;
    } else if (name == "*matrix") {
      section_ = Section::kMatrix;
      graph_.is_matrix = true;
      entries_ = 0;
    } else {
      source_.fail(line_, fmt::format("{} is no section of a Pajek network", in_quotes(words[0])),
                   "the sections are *Vertices, *Arcs, *Edges, *Arcslist, *Edgeslist and *Matrix");
    }
    if (!has_vertices_) source_.fail(line_, "expected *Vertices and their number before this line");
    directed_ = !name.starts_with("*edges");
    const bool has_relation = words.size() > 1 && words[1].starts_with(':');
    relation_ = !has_relation ? Data() : words.size() > 2 ? id_data(words[2]) : id_data(words[1].substr(1));
  }

  void read_line(const Words& words) {
    switch (section_) {
      case Section::kNone:
        // Text above the first section is a title.
        if (all_digits(words[0])) source_.fail(line_, "expected a section such as *Vertices");
        return;
      case Section::kVertices:
        return read_vertex(words);
      case Section::kPairs:
        return read_pair(words);
      case Section::kLists:
        for (std::size_t i = 1; i < words.size(); ++i) add_link(vertex(words[0]), vertex(words[i]), {});
        return;
      case Section::kMatrix:
        for (const std::string_view word : words) read_entry(word);
        return;
      case Section::kOtherData:
        return;
    }
  }

  [[nodiscard]] std::size_t vertex(std::string_view word) const { return source_.numbered_node(graph_, word, line_); }

  /// Parameters such as `c Red`, and the attributes that NetworkX writes in the same way.
  static void add_parameters(Record& record, const Words& words, std::size_t first) {
    for (std::size_t i = first; i + 1 < words.size(); i += 2) {
      record.push_back({std::string(words[i]), infer_data(words[i + 1])});
    }
    merge_repeated_fields(record, Repeats::kKeepLast);
  }

  void read_vertex(const Words& words) {
    Record& record = graph_.nodes[vertex(words[0])].attributes;
    if (words.size() > 1) record.push_back({attribute::kLabel, std::string(words[1])});
    std::size_t next = 2;
    for (const char* axis : {"x", "y", "z"}) {
      if (next < words.size() && parse_number(words[next])) record.push_back({axis, infer_data(words[next++])});
    }
    if (next < words.size() && (words.size() - next) % 2 == 1) record.push_back({"shape", std::string(words[next++])});
    add_parameters(record, words, next);
  }

  void read_pair(const Words& words) {
    if (words.size() < 2) source_.fail(line_, "expected two vertices, and perhaps a weight");
    const bool has_weight =
        words.size() > 2 && (parse_capacity(words[2]) || !is_letter(words[2].empty() ? 'a' : words[2][0]));
    Record record = has_weight ? weight_attributes(infer_data(words[2])) : Record();
    add_parameters(record, words, has_weight ? 3 : 2);
    add_link(vertex(words[0]), vertex(words[1]), std::move(record));
  }

  /// The matrix of a two-mode network has a row for each vertex of the first mode, and a column for each other.
  [[nodiscard]] std::size_t matrix_columns() const { return graph_.nodes.size() - first_mode_; }
  [[nodiscard]] std::size_t matrix_size() const {
    return matrix_columns() * (first_mode_ > 0 ? first_mode_ : graph_.nodes.size());
  }

  void read_entry(std::string_view word) {
    const std::optional<Rational> weight = parse_capacity(word);
    if (!weight) source_.fail(line_, fmt::format("{} in the matrix is not a number", in_quotes(word)));
    if (entries_ == matrix_size()) source_.fail(line_, fmt::format("the matrix has more than {} entries", entries_));
    const std::size_t place = entries_++;
    if (weight->is_zero()) return;
    directed_ = first_mode_ == 0;
    add_link(place / matrix_columns(), first_mode_ + place % matrix_columns(), weight_attributes(infer_data(word)));
  }

  void check_matrix_is_whole() const {
    if (section_ != Section::kMatrix || entries_ == matrix_size()) return;
    source_.fail(line_, fmt::format("the matrix ends after {} of its {} entries", entries_, matrix_size()),
                 "is the file cut short?");
  }

  void add_link(std::size_t from, std::size_t to, Record attributes) {
    source_.checkpoint();
    if (relation_.as<Missing>() == nullptr) attributes.push_back({"relation", relation_});
    graph_.add_edge(
        {.from = from, .to = to, .directed = directed_, .attributes = std::move(attributes), .line = line_});
  }

  Source& source_;
  GraphData graph_;
  std::size_t line_ = 0;
  Section section_ = Section::kNone;
  bool has_vertices_ = false;
  bool directed_ = false;
  Data relation_;
  std::size_t first_mode_ = 0;  // how many vertices it has; 0 in a network of one mode
  std::size_t entries_ = 0;     // read of the current matrix
};

}  // namespace

GraphData read_pajek(Source& source) { return PajekReader(source).read(); }

}  // namespace flowrel::formats
