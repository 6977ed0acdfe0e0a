#include "Interface/Driver/Sweep/PointResult.h"

#include <algorithm>
#include <cstring>

#include "Kernel/Base/Hasher.h"

namespace resona {
namespace {

/// Format 2 added the members that `format_` guards. Only the seal tells the formats apart.
constexpr int current_format = 2;

std::uint64_t seal_of(std::string_view bytes, int format) {
  return Hasher().add(format).add(bytes).value();
}

/// A source position with the one line that its excerpt shows.
struct Place {
  std::string file, line_text;
  int line = 0, column = 0;
};

Place place_of(const SourcePosition& position) {
  if (!position.file) return {};
  std::string_view text = position.file->text;
  for (int line = 1; line < position.line; ++line) text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  return {position.file->name, std::string(text.substr(0, text.find('\n'))), position.line, position.column};
}

SourcePosition position_of(const Place& place) {
  if (place.file.empty()) return {};
  SourceFile file{place.file, std::string(std::max(place.line, 1) - 1, '\n') + place.line_text};
  return {std::make_shared<const SourceFile>(std::move(file)), place.line, place.column};
}

/// Writes or reads values, so that one list of fields serves both ways.
class Archive {
 public:
  Archive() = default;
  explicit Archive(std::string_view input, int format = current_format)
      : input_(input), reads_(true), format_(format) {}

  template <class... Values>
  void operator()(Values&... values) {
    (transfer(values), ...);
  }

  std::string output;

 private:
  void transfer_bytes(void* data, std::size_t size) {
    if (size == 0) return;
    if (!reads_) {
      output.append(static_cast<const char*>(data), size);
      return;
    }
    if (size > input_.size()) throw Error("a saved point is cut short");
    std::memcpy(data, input_.data(), size);
    input_.remove_prefix(size);
  }

  template <class Plain>
  requires std::is_trivially_copyable_v<Plain>
  void transfer(Plain& value) { transfer_bytes(&value, sizeof value); }

  template <class Sequence>
  requires requires(Sequence sequence) { sequence.resize(0); }
  void transfer(Sequence& items) {
    std::size_t size = items.size();
    transfer(size);
    if (reads_ && size > input_.size()) throw Error("a saved point is cut short");
    items.resize(size);
    if constexpr (std::is_trivially_copyable_v<typename Sequence::value_type>) {
      transfer_bytes(items.data(), size * sizeof items[0]);
    } else {
      for (auto& item : items) transfer(item);
    }
  }

  template <class Value>
  void transfer(std::optional<Value>& value) {
    std::uint8_t present = value.has_value();
    transfer(present);
    if (present) transfer(value ? *value : value.emplace());
  }

  template <class Value>
  void transfer(std::map<std::string, Value>& map) {
    std::vector<std::string> keys;
    for (const auto& entry : map) keys.push_back(entry.first);
    transfer(keys);
    for (const std::string& key : keys) transfer(map[key]);
  }

  void transfer(SourcePosition& position) {
    Place place = place_of(position);
    (*this)(place.file, place.line_text, place.line, place.column);
    position = position_of(place);
  }

  void transfer(SourceOrigin& note) { (*this)(note.how, note.position); }
  void transfer(Diagnostic& diagnostic) { (*this)(diagnostic.position, diagnostic.message, diagnostic.notes); }
  void transfer(FieldPicture& p) {
    (*this)(p.width, p.height, p.modulus, p.real, p.region);
    if (format_ >= 2) (*this)(p.normal, p.low, p.high, p.peak, p.is_close_up, p.component);
  }
  void transfer(SpectrumMarks& m) { (*this)(m.targets, m.region_outline, m.poles, m.zeros, m.clusters); }
  void transfer(ModeFigure& figure) { (*this)(figure.name, figure.value, figure.is_real, figure.units); }
  void transfer(FoundMode& m) {
    (*this)(m.step, m.omega, m.residual, m.converged, m.kind, m.pml_share, m.drift, m.signature);
    if (format_ >= 2) {
      transfer(m.pictures);
    } else {
      transfer(m.pictures.emplace_back());
      if (m.pictures.front().width == 0) m.pictures.clear();
    }
    if (format_ >= 2) (*this)(m.pml_reach, m.q_drift, m.lossless, m.error, m.q_error, m.condition, m.figures);
  }
  void transfer(SpectrumTable::Figure& figure) { (*this)(figure.name, figure.is_real, figure.units); }
  void transfer(SpectrumTable::Row& row) { (*this)(row.frequency, row.figures, row.errors); }
  void transfer(PointResult& r) {
    (*this)(r.found.modes, r.found.marks, r.found.complete, r.warnings, r.log, r.unused_options, r.failure);
    ModeTable& head = r.found.head;
    if (format_ < 2) return;
    (*this)(r.found.sought, head.more_columns, head.unprinted, head.notation.name, head.notation.unit);
    (*this)(r.spectrum.figures, r.spectrum.rows, r.spectrum.unit);
  }

  std::string_view input_;
  bool reads_ = false;
  int format_ = current_format;
};

}  // namespace

std::string encode(PointResult result) {
  Archive archive;
  archive(result);
  std::uint64_t seal = seal_of(archive.output, current_format);
  archive(seal);
  return std::move(archive.output);
}

std::optional<PointResult> decode(std::string_view bytes) {
  try {
    std::uint64_t seal = 0;
    const std::string_view body = bytes.substr(0, bytes.size() - std::min(bytes.size(), sizeof seal));
    Archive(bytes.substr(body.size()))(seal);
    for (int format = current_format; format >= 1; --format) {
      if (seal != seal_of(body, format)) continue;
      PointResult result{.is_format_1 = format == 1};
      Archive(body, format)(result);
      return result;
    }
    return {};
  } catch (const Error&) {
    return {};
  }
}

}  // namespace resona
