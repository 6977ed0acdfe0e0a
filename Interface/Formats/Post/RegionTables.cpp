#include <fmt/core.h>

#include <algorithm>

#include "Interface/Formats/Post/Writers.h"

namespace resona {
namespace {

/// What a RegionTable calls the whole model.
constexpr std::int64_t no_region = -999;

class RegionWriter {
 public:
  RegionWriter(const RegionPrintout& printout, const std::string& quantity_name, TextStream& out)
      : printout_(printout),
        options_(printout.options),
        series_(printout.series),
        name_(options_.value_name.empty() ? quantity_name : options_.value_name),
        out_(out) {}

  /// The name and the regions, each after `separator`.
  [[nodiscard]] std::string title(std::string_view link, char separator) const {
    std::string text = name_ + std::string(link);
    for (const RegionResult& result : printout_.results) {
      if (result.tag) text += fmt::format("{}{}", separator, *result.tag);
    }
    return text;
  }

  void write() {
    const PostFormat format = options_.format;
    const bool global = printout_.results.size() == 1 && !printout_.results.front().tag;
    if (options_.title && format == PostFormat::ValueOnly && (printout_.titled || (global && options_.file.name))) {
      out_ << title("", '_') << options_.separator;
    } else if (options_.title && printout_.titled && format != PostFormat::Table && format != PostFormat::GetDP) {
      out_ << "# " << title(" on", ' ') << '\n';
    }
    if (printout_.results.empty() || series_.steps().empty()) return;
    if (options_.steps.harmonics) return spectrum();
    if (format == PostFormat::RegionValue || format == PostFormat::FrequencyRegionValue) return sums();
    for (std::size_t step = 0; step < series_.steps().size(); ++step) {
      if (format == PostFormat::RegionTable || format == PostFormat::NodeTable) {
        tagged_rows(step);
      } else if (format == PostFormat::GetDP) {
        assignments(step);
      } else if (series_.has_instants()) {
        instant_rows(step);
      } else {
        row(step);
      }
    }
  }

 private:
  [[nodiscard]] std::vector<double> numbers(const RegionResult& result, std::size_t step) const {
    std::vector<double> list;
    for (std::size_t part = 0; part < series_.parts(); ++part) {
      for (const int column : result.values.shape.columns()) {
        list.push_back(series_.part(result.values.at(0, step)[column], part));
      }
    }
    return list;
  }

  void cell(double number) { out_ << ' ' << number << options_.separator; }

  void first_cell(std::size_t step) {
    const PostFormat format = options_.format;
    if (format == PostFormat::FrequencyTable || format == PostFormat::FrequencyRegionValue) {
      cell(series_.frequency(step));
    } else if (format != PostFormat::ValueOnly) {
      cell(series_.steps()[step].time);
    }
  }

  void row(std::size_t step) {
    first_cell(step);
    for (const RegionResult& result : printout_.results) {
      for (const double number : numbers(result, step)) cell(number);
    }
    out_ << (options_.new_line ? '\n' : ' ');
  }

  void instant_rows(std::size_t step) {
    for (std::size_t instant = 0; instant < series_.parts(); ++instant) {
      cell(series_.time(step, instant));
      for (const RegionResult& result : printout_.results) {
        for (const int column : result.values.shape.columns()) {
          cell(series_.part(result.values.at(0, step)[column], instant));
        }
      }
      out_ << '\n';
    }
  }

  void sums() {
    const Samples sum = sum_of(printout_.results, series_.steps().size());
    for (std::size_t step = 0; step < sum.steps; ++step) {
      first_cell(step);
      write_bracketed(sum.value(0, step), series_.is_complex(), out_ << ' ');
    }
  }

  void tagged_rows(std::size_t step) {
    const bool of_nodes = options_.format == PostFormat::NodeTable;
    if (!of_nodes) out_ << printout_.results.size() << options_.separator << '\n';
    for (const RegionResult& result : printout_.results) {
      out_ << result.tag.value_or(no_region);
      if (of_nodes) out_ << ' ' << result.position.x << ' ' << result.position.y << ' ' << result.position.z;
      for (const double number : numbers(result, step)) cell(number);
      out_ << '\n';
    }
  }

  /// Text that a model can include.
  void assignments(std::size_t step) {
    for (const RegionResult& result : printout_.results) {
      const std::vector<double> list = numbers(result, step);
      out_ << name_ << (result.tag ? fmt::format("~{{{}}}", *result.tag) : "") << (list.size() > 1 ? "() = {" : " =");
      for (const double& number : list) out_ << (&number == list.data() ? " " : ", ") << number;
      out_ << (list.size() > 1 ? " };\n" : ";\n");
    }
  }

  void spectrum() {
    std::vector<std::vector<Harmonic>> spectra;
    for (const RegionResult& result : printout_.results) {
      spectra.push_back(harmonics_of(result.values, series_.steps(), *options_.steps.harmonics));
    }
    for (std::size_t k = 0; k < spectra.front().size(); ++k) {
      out_ << spectra.front()[k].frequency;
      for (const std::vector<Harmonic>& harmonics : spectra) {
        (out_ << ' ').join(harmonics[k].amplitudes, ' ');
        (out_ << ' ').join(harmonics[k].phases, ' ');
      }
      out_ << '\n';
    }
  }

  const RegionPrintout& printout_;
  const PrintOptions& options_;
  const Series& series_;
  const std::string& name_;
  TextStream& out_;
};

}  // namespace

void write_regions(const RegionPrintout& printout, const Mesh& mesh, const std::string& quantity_name,
                   TextStream& out) {
  RegionWriter writer(printout, quantity_name, out);
  const PrintOptions& options = printout.options;
  if (options.format != PostFormat::Gmsh && options.format != PostFormat::GmshParsed) return writer.write();

  const auto as_points = [&](const PatchSink& sink) {
    for (const RegionResult& result : printout.results) {
      Patch patch{{}, 1, {CellRef{}}, {result.position}, {}, {}, result.values};
      if (result.values.steps > 0) sink(patch);
    }
  };
  write_parsed_view({mesh, options, printout.series, printout.name, as_points}, out,
                    printout.titled && options.title ? writer.title(" on", ' ') : "");
}

Samples sum_of(const std::vector<RegionResult>& results, std::size_t steps) {
  Samples sum{{}, steps};
  for (const RegionResult& result : results) sum.shape.shape = std::max(sum.shape.shape, result.values.shape.shape);
  sum.data.resize(sum.point_size());
  for (const RegionResult& result : results) {
    Samples widened{sum.shape, steps};
    widened.append(result.values, 0);
    std::transform(sum.data.begin(), sum.data.end(), widened.data.begin(), sum.data.begin(), std::plus());
  }
  return sum;
}

void write_bracketed(const Value& value, bool complex, TextStream& out) {
  const int count = component_count(value.shape);
  const std::size_t nesting = value.shape == Shape::Scalar ? 0 : value.shape == Shape::Vector ? 1 : 2;
  out << std::string(nesting, '[');
  for (int k = 0; k < count; ++k) {
    if (k > 0) out << (k % 3 == 0 ? "][" : " ");
    if (complex) {
      out << '(' << value.components[k].real() << ',' << value.components[k].imag() << ')';
    } else {
      out << value.components[k].real();
    }
  }
  out << std::string(nesting, ']');
}

}  // namespace resona
