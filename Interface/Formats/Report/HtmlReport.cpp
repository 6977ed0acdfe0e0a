#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "Interface/Formats/Markup/Markup.h"
#include "Interface/Formats/Report/Diagram.h"
#include "Interface/Formats/Report/Report.h"
#include "Interface/Formats/Report/SpectrumPlot.h"
#include "Kernel/Base/Text.h"
#include "PageSources.h"

namespace resona {
namespace {

/// Of the text that holds the pictures: the page can still go by e-mail.
constexpr std::size_t most_picture_bytes = std::size_t{10} << 20;

// The page's data is JSON.

std::string json(double number) {
  if (std::isinf(number)) return number > 0 ? "1e999" : "-1e999";  // which a browser reads as infinite
  return std::isfinite(number) ? fmt::format("{}", number) : "null";
}

std::string json_flag(std::optional<bool> flag) {
  return !flag ? "null" : *flag ? "true" : "false";
}

/// With `<` escaped, nothing in the text can end the script element that holds it.
std::string json(std::string_view text) {
  std::string result = "\"";
  for (const char character : decode_text(std::string(text))) {
    const bool special = static_cast<unsigned char>(character) < ' ' ||
                         std::string_view("\"\\<>&").find(character) != std::string_view::npos;
    result += special ? fmt::format("\\u{:04x}", static_cast<int>(character)) : std::string(1, character);
  }
  return result + '"';
}

std::string json(const Range& range) {
  return fmt::format("[{},{}]", json(range.low), json(range.high));
}

template <class Items, class Convert>
std::string array_of(const Items& items, Convert convert) {
  std::string text = "[";
  for (const auto& item : items) text += (text.size() > 1 ? "," : "") + std::string(convert(item));
  return text + ']';
}

std::string object_of(std::initializer_list<std::pair<std::string_view, std::string>> members) {
  std::string text = "{";
  for (const auto& [key, value] : members) text += fmt::format("{}\"{}\":{}", text.size() > 1 ? "," : "", key, value);
  return text + '}';
}

std::string json(const std::vector<Complex>& points) {
  return array_of(points, [](const Complex& z) { return fmt::format("[{},{}]", json(z.real()), json(z.imag())); });
}

template <std::size_t Size>
std::string json(const std::array<unsigned, Size>& palette) {
  return array_of(palette, [](unsigned colour) { return std::to_string(colour); });
}

std::string json(const ModeCell& cell) {
  return std::visit(Overloaded{[](std::monostate) { return std::string("null"); }, [](double x) { return json(x); },
                               [](const std::string& word) { return json(std::string_view(word)); }},
                    cell);
}

bool has_errors(const ModeTable& table) {
  return std::ranges::any_of(table.rows, [](const ModeRow& row) { return error_bars(row).has_value(); });
}

/// In the unit that people are shown. A wavelength has its digits and its bars from the error of Re omega.
std::string further_column(const ReportData& data, const Diagram& diagram, const std::string& name) {
  const ModeTable& table = data.table;
  const ShownUnit unit = table.shown_unit_of(name);
  const auto cell = [&](const ModeRow& row) {
    const auto found = row.more.find(name);
    if (found == row.more.end()) return json(ModeCell());
    const auto* number = std::get_if<double>(&found->second);
    return number ? json(*number / unit.size) : json(found->second);
  };
  const auto text = [&](const ModeRow& row) { return json(std::string_view(shown_cell(table, row, name, unit.size))); };
  const auto length = [](double bar) { return json(bar); };
  const bool is_measured = name == wavelength_column && table.has_wavelengths() && has_errors(table);
  return object_of({{"name", json(std::string_view(name))},
                    {"label", json(std::string_view(unit.heading(name)))},
                    {"cells", array_of(table.rows, cell)},
                    {"texts", is_measured ? array_of(table.rows, text) : "null"},
                    {"bars", is_measured ? array_of(diagram.ordinate(data, name).bars, length) : "null"}});
}

/// The page knows a column by its `name`, and shows its `label` in the table and its `title` on an axis.
std::string columns_of(const ReportData& data, const Diagram& diagram) {
  const ModeTable& table = data.table;
  const std::string symbol(table.notation.symbol());
  const std::string letter = eigenvalue_letter(table.notation) + unit_suffix(table.notation);
  const std::array<std::string, 3> names{"omega_re", "omega_im", "q"}, labels{symbol + "_re", symbol + "_im", "q"},
      titles{"Re " + letter, "Im " + letter, "Q"};
  // With `bars`, and with `texts` that replace the cells for a reader. Both are null in a run without errors.
  const auto measured = [&](auto value, std::size_t part, double ErrorBars::*bar) {
    const auto text = [&](const ModeRow& row) {
      return error_bars(row) ? json(std::string_view(shown_numbers(row).at(part))) : "null";
    };
    const auto length = [&](const Diagram::Dot& dot) { return fmt::format("{:.4g}", dot.bars.*bar); };
    return object_of({{"name", json(std::string_view(names.at(part)))},
                      {"label", json(std::string_view(labels.at(part)))},
                      {"title", json(std::string_view(titles.at(part)))},
                      {"cells", array_of(table.rows, [&](const ModeRow& row) { return json(value(row)); })},
                      {"texts", has_errors(table) ? array_of(table.rows, text) : "null"},
                      {"bars", has_errors(table) ? array_of(diagram.dots, length) : "null"}});
  };
  const auto column = [&](std::string_view name, auto cell) {
    return object_of({{"name", json(name)},
                      {"cells", array_of(table.rows, [&](const ModeRow& row) { return json(ModeCell(cell(row))); })}});
  };
  const bool leads = table.units.contains(wavelength_column);
  std::vector<std::string> columns{column("mode", [](const ModeRow& row) { return static_cast<double>(row.mode); })};
  if (leads) columns.push_back(further_column(data, diagram, wavelength_column));
  columns.push_back(measured([](const ModeRow& row) { return row.omega.real(); }, 0, &ErrorBars::real));
  columns.push_back(measured([](const ModeRow& row) { return row.omega.imag(); }, 1, &ErrorBars::imaginary));
  if (table.notation.is_frequency())
    columns.push_back(measured([](const ModeRow& row) { return row.quality(); }, 2, &ErrorBars::quality));
  columns.push_back(column("residual", [](const ModeRow& row) { return row.residual; }));
  if (!std::all_of(table.rows.begin(), table.rows.end(), [](const ModeRow& row) { return row.converged; })) {
    columns.push_back(
        column("converged", [](const ModeRow& row) { return std::string(row.converged ? "yes" : "no"); }));
  }
  for (const std::string& name : table.more_columns) {
    if (!leads || name != wavelength_column) columns.push_back(further_column(data, diagram, name));
  }
  return array_of(columns, std::identity());
}

template <class Byte>
std::string packed(const std::vector<Byte>& bytes) {
  return '"' + to_base64({reinterpret_cast<const char*>(bytes.data()), bytes.size()}) + '"';
}

/// Pairs of a byte and how often it repeats.
std::vector<std::uint8_t> run_lengths(const std::vector<std::uint8_t>& bytes) {
  std::vector<std::uint8_t> runs;
  for (const std::uint8_t byte : bytes) {
    if (runs.empty() || runs[runs.size() - 2] != byte || runs.back() == UINT8_MAX) runs.insert(runs.end(), {byte, 0});
    ++runs.back();
  }
  return runs;
}

std::string picture_of(const FieldPicture& picture) {
  const auto point = [](const Vec3& p) { return fmt::format("[{},{},{}]", json(p.x), json(p.y), json(p.z)); };
  return object_of({{"width", std::to_string(picture.width)},
                    {"height", std::to_string(picture.height)},
                    {"normal", std::to_string(picture.normal)},
                    {"component", std::to_string(picture.component)},
                    {"low", point(picture.low)},
                    {"high", point(picture.high)},
                    {"peak", json(picture.peak)},
                    {"isCloseUp", json_flag(picture.is_close_up)},
                    {"regions", packed(run_lengths(picture.region))},
                    {"modulus", packed(picture.modulus)},
                    {"real", packed(picture.real)}});
}

/// As pairs of a row and its pictures. If they are too many, rows are left out evenly.
std::string pictures_of(const ReportData& data, std::vector<std::string>& notes) {
  std::vector<std::string> all, kept;
  std::size_t total = 0, passed = 0, used = 0;
  for (const auto& [row, pictures] : data.pictures) {
    total += all.emplace_back(fmt::format("[{},{}]", row, array_of(pictures, picture_of))).size();
  }
  for (std::string& text : all) {
    passed += text.size();
    if (used + text.size() > passed * most_picture_bytes / total) continue;
    used += kept.emplace_back(std::move(text)).size();
  }
  if (kept.size() < all.size()) {
    notes.push_back(fmt::format("The page has room for the fields of {} of the {} modes that were drawn.", kept.size(),
                                all.size()));
  }
  return array_of(kept, std::identity());
}

/// Empty if there is none.
std::string spectrum_summary(const SpectrumTable& spectrum) {
  if (spectrum.rows.empty()) return "";
  std::map<std::size_t, std::set<double>> frequencies;  // by point
  std::size_t most = 0;
  for (const SpectrumTable::Row& row : spectrum.rows) {
    frequencies[row.point].insert(row.frequency);
    most = std::max(most, frequencies[row.point].size());
  }
  const bool varies = std::ranges::any_of(frequencies, [&](const auto& own) { return own.second.size() < most; });
  std::string text = fmt::format("{}{} frequenc{}", varies ? "Up to " : "", most, most == 1 ? "y" : "ies");
  if (!spectrum.is_swept()) return text;
  return text + fmt::format(" at {} value{} of {}", frequencies.size(), frequencies.size() == 1 ? "" : "s",
                            spectrum.sweep_column);
}

std::string page_data(const ReportData& data) {
  const Diagram diagram(data);
  std::vector<std::string> notes = data.notes;
  std::string pictures = pictures_of(data, notes);
  const auto kind = [](const KindStyle& style) {
    return object_of({{"name", json(style.name)},
                      {"colour", json(style.colour)},
                      {"outline", json(style.outline)},
                      {"hasBars", json_flag(style.has_bars)}});
  };
  const auto mark = [&](const MarkStyle& style) {
    return object_of({{"name", json(style.name)},
                      {"colour", json(style.colour)},
                      {"outline", json(style.outline)},
                      {"points", json(data.marks.*style.points)}});
  };
  const auto tick = [](const PowerTick& t) { return fmt::format("[{},{},{}]", t.share, t.factor, t.exponent); };
  const auto previous = [](const Diagram::Dot& dot) { return dot.previous ? std::to_string(*dot.previous) : "-1"; };
  const auto plot = [&](const ColumnPlot& own) {
    return object_of({{"column", json(std::string_view(series_name(own.column, data.table.notation)))},
                      {"logX", json_flag(own.logarithmic_x)},
                      {"logY", json_flag(own.logarithmic_y)}});
  };
  return object_of({
      {"sweep", json(std::string_view(data.sweep_column))},
      {"spectrum", json(std::string_view(spectrum_summary(data.spectrum)))},
      {"notes", array_of(notes, [](std::string_view note) { return json(note); })},
      {"columns", columns_of(data, diagram)},
      {"letter", json(std::string_view(eigenvalue_letter(data.table.notation)))},
      {"wavelengthUnit", data.table.has_wavelengths()
                             ? json(std::string_view(data.table.shown_unit_of(wavelength_column).name))
                             : "null"},
      {"kinds", array_of(kind_styles, kind)},
      {"kindOf", array_of(diagram.dots, [](const Diagram::Dot& dot) { return std::to_string(dot.kind); })},
      {"previous", array_of(diagram.dots, previous)},
      {"slopeColumn", json(std::string_view(data.slope_column))},
      {"bandRank", array_of(diagram.dots, [](const Diagram::Dot& dot) { return std::to_string(dot.band_rank); })},
      {"lossless", array_of(data.table.rows, [](const ModeRow& row) { return row.lossless ? "1" : "0"; })},
      {"logarithmicSweep", json_flag(data.logarithmic_sweep)},
      {"columnPlots", array_of(data.column_plots, plot)},
      {"marks", array_of(mark_styles, mark)},
      {"region", json(data.marks.region_outline)},
      {"ranges", object_of({{"real", json(diagram.real)},
                            {"imaginary", json(diagram.imaginary)},
                            {"losses", diagram.losses ? json(*diagram.losses) : "null"}})},
      {"lossTicks", array_of(diagram.losses ? power_ticks(*diagram.losses) : std::vector<PowerTick>(), tick)},
      {"palettes",
       object_of({{"loss", json(loss_palette)}, {"sweep", json(sweep_palette)}, {"bands", json(band_colours)}})},
      {"pictures", std::move(pictures)},
  });
}

std::string spectrum_card(const ReportData& data) {
  if (data.spectrum.rows.empty()) return "";
  return "\n<section id=\"spectrum\" class=\"card\"><h2>Spectrum</h2>\n" + spectrum_drawing(data) + "</section>";
}

}  // namespace

std::string html_report(const ReportData& data) {
  const std::map<std::string_view, std::string> parts = {{"subject", data.spectrum.rows.empty() ? "Modes"
                                                                     : data.spectrum.is_swept() ? "Spectra"
                                                                                                : "Spectrum"},
                                                         {"model", escape_markup(decode_text(data.model))},
                                                         {"command", escape_markup(decode_text(command_line(data)))},
                                                         {"style", std::string(page_style)},
                                                         {"spectrum", spectrum_card(data)},
                                                         {"script", std::string(page_script)},
                                                         {"data", page_data(data)}};
  // One pass over the markup alone, so that a `{{name}}` in the user's text stays what it is.
  std::string page;
  std::string_view rest = page_markup;
  for (std::size_t open = rest.find("{{"); open != std::string_view::npos; open = rest.find("{{")) {
    const std::size_t close = rest.find("}}", open);
    page.append(rest.substr(0, open)).append(parts.at(rest.substr(open + 2, close - open - 2)));
    rest.remove_prefix(close + 2);
  }
  return page.append(rest);
}

}  // namespace resona
