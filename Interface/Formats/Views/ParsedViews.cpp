#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "Interface/Formats/Views/ViewFile.h"
#include "Kernel/Base/Text.h"
#include "Kernel/Element/ReferenceCell.h"

namespace resona {
namespace {

/// Reads `View "name" { ST(x1, y1, z1, ...){v1, ...}; ... };` and passes over the statements between views, which only
/// set how Gmsh shows them.
class ParsedViewReader {
 public:
  explicit ParsedViewReader(std::shared_ptr<const SourceFile> file) : file_(std::move(file)), text_(file_->text) {}

  Views read() {
    Views views;
    for (skip_blank(); next_ < text_.size(); skip_blank()) {
      const std::string_view name = word();
      if (name == "Merge" || name == "Include" || name == "Combine" || name == "Plugin") {
        fail(fmt::format("{} is not supported in a file of views", name));
      }
      if (name == "View" && peek() == '"') {
        skip_token();
        views.push_back(read_view());
      } else if (name.empty()) {
        skip_token();
      }
    }
    return views;
  }

 private:
  [[noreturn]] void fail(std::string message) const { throw Error(position_at(file_, next_), std::move(message)); }

  void skip_past(std::string_view end) {
    const std::size_t found = text_.find(end, next_);
    next_ = found == std::string_view::npos ? text_.size() : found + end.size();
  }

  void skip_blank() {
    while (next_ < text_.size()) {
      const std::string_view rest = text_.substr(next_);
      if (rest.starts_with("//") || rest.starts_with("/*")) {
        skip_past(rest[1] == '/' ? "\n" : "*/");
      } else if (rest[0] == ' ' || rest[0] == '\n' || rest[0] == '\t') {
        ++next_;
      } else {
        return;
      }
    }
  }

  /// 0 at the end.
  char peek() {
    skip_blank();
    return next_ < text_.size() ? text_[next_] : '\0';
  }

  /// A string, or one character.
  void skip_token() {
    if (text_[next_++] == '"') skip_past("\"");
  }

  bool accept(char wanted) {
    const bool found = peek() == wanted;
    next_ += found ? 1 : 0;
    return found;
  }

  void expect(char wanted) {
    if (accept(wanted)) return;
    fail(fmt::format("expected '{}', but found {}", wanted,
                     next_ < text_.size() ? describe_character(text_.substr(next_)) : "the end of the file"));
  }

  std::string_view word() {
    const auto in_word = [](char c) { return c == '_' || std::isalnum(static_cast<unsigned char>(c)) != 0; };
    const std::size_t start = next_;
    while (next_ < text_.size() && in_word(text_[next_])) ++next_;
    return text_.substr(start, next_ - start);
  }

  void read_numbers(char open, char close, std::vector<double>& numbers) {
    numbers.clear();
    expect(open);
    do {
      accept('+');
      double number = 0;
      const auto [end, fault] = std::from_chars(text_.data() + next_, text_.data() + text_.size(), number);
      if (fault != std::errc()) fail("expected a number");
      next_ = end - text_.data();
      numbers.push_back(number);
    } while (accept(','));
    expect(close);
  }

  std::shared_ptr<const View> read_view() {
    const auto view = std::make_shared<View>();
    expect('{');
    while (!accept('}')) {
      const std::size_t start = next_;
      const std::string_view name = word();
      if (name == "T2" || name == "T3" || name == "TIME") {
        while (peek() != ';' && next_ < text_.size()) skip_token();
      } else {
        read_cell(name, start, *view);
      }
      expect(';');
    }
    return view;
  }

  /// `name` is the kind of value, the shape, and a 2 for the second order.
  void read_cell(std::string_view name, std::size_t start, View& view) {
    constexpr std::array shapes{Shape::Scalar, Shape::Vector, Shape::Tensor};
    const bool well_formed = name.size() == 2 || (name.size() == 3 && name[2] == '2' && name[1] != 'P');
    const std::size_t kind = well_formed ? std::string_view("SVT").find(name[0]) : std::string_view::npos;
    const std::size_t cell = well_formed ? std::string_view("PLTQSHIY").find(name[1]) : std::string_view::npos;
    const auto fail_at_start = [&](std::string message) {
      next_ = start;
      fail(std::move(message));
    };
    if (name.empty()) expect('}');
    if (kind == std::string_view::npos || cell == std::string_view::npos) {
      fail_at_start(fmt::format("'{}' is not supported in a view; expected a cell such as ST or VS", name));
    }
    const CellType type{static_cast<CellShape>(cell), static_cast<std::uint8_t>(name.size() - 1)};
    read_numbers('(', ')', numbers_);
    if (std::ssize(numbers_) != 3 * node_count(type)) {
      fail_at_start(fmt::format("{} takes {} coordinates, not {}", name, 3 * node_count(type), numbers_.size()));
    }
    if (!std::all_of(numbers_.begin(), numbers_.end(), [](double x) { return std::isfinite(x); })) {
      fail_at_start("a coordinate is not finite");
    }
    nodes_.clear();
    for (std::size_t k = 0; k < numbers_.size(); k += 3)
      nodes_.push_back({numbers_[k], numbers_[k + 1], numbers_[k + 2]});
    read_numbers('{', '}', numbers_);
    try {
      view.add_cell(type, nodes_, shapes[kind], numbers_);
    } catch (const Error& error) {
      fail_at_start(error.diagnostic().message);
    }
  }

  std::shared_ptr<const SourceFile> file_;
  std::string_view text_;
  std::size_t next_ = 0;
  std::vector<double> numbers_;
  std::vector<Vec3> nodes_;
};

}  // namespace

Views read_parsed_views(std::string bytes, const std::string& name) {
  return ParsedViewReader(std::make_shared<const SourceFile>(SourceFile{name, decode_text(std::move(bytes))})).read();
}

Views read_views(const std::string& path, const Mesh* model) {
  std::string bytes = read_bytes(path);
  constexpr std::size_t header_length = 64;
  const std::string header = decode_text(bytes.substr(0, header_length));
  if (header.find("$PostFormat") != std::string::npos) {
    throw Error(fmt::format("'{}' is in Gmsh's legacy format for views; save it from Gmsh as a parsed view", path));
  }
  Views views = header.find("$MeshFormat") != std::string::npos ? read_msh_views(bytes, path, model)
                                                                : read_parsed_views(std::move(bytes), path);
  if (views.empty()) throw Error(fmt::format("'{}' holds no view", path));
  return views;
}

}  // namespace resona
