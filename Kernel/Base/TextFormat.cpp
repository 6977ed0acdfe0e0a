#include "Kernel/Base/TextFormat.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "Kernel/Base/Error.h"

namespace resona {
namespace {

/// Of a width or a precision: more than any double has digits before its point.
constexpr int widest_field = 400;

struct Conversion {
  std::string_view flags;
  int width = 0;
  int precision = -1;
  char type = 'g';

  [[nodiscard]] bool has(char flag) const { return flags.find(flag) != std::string_view::npos; }
};

std::string_view take_while(std::string_view& text, std::string_view characters) {
  const std::string_view taken = text.substr(0, text.find_first_not_of(characters));
  text.remove_prefix(taken.size());
  return taken;
}

int take_count(std::string_view& text) {
  int count = 0;
  for (const char digit : take_while(text, "0123456789")) {
    count = 10 * count + (digit - '0');
    if (count > widest_field) throw Error(fmt::format("a format's width or precision is over {}", widest_field));
  }
  return count;
}

/// Takes the conversion that starts `text`, from its `%` on.
Conversion take_conversion(std::string_view& text) {
  const std::string_view whole = text;
  text.remove_prefix(1);
  Conversion conversion;
  conversion.flags = take_while(text, "-+ #0");
  conversion.width = take_count(text);
  if (text.starts_with('.')) {
    text.remove_prefix(1);
    conversion.precision = take_count(text);
  }
  take_while(text, "l");
  if (text.empty() || std::string_view("eEfFgGaAdi").find(text[0]) == std::string_view::npos) {
    const bool printable = !text.empty() && text[0] > ' ' && text[0] < 0x7F;
    throw Error(fmt::format("'{}' in a format does not print a number; use %g, %e, %f or %d, and %% for a percent sign",
                            whole.substr(0, whole.size() - text.size() + (printable ? 1 : 0))));
  }
  conversion.type = text[0];
  text.remove_prefix(1);
  return conversion;
}

/// The digits of a value that is not negative.
std::string digits(const Conversion& conversion, double magnitude) {
  if (conversion.type == 'd' || conversion.type == 'i') {
    const int least_digits = std::isfinite(magnitude) ? std::max(conversion.precision, 1) : 1;
    return fmt::format("{:0{}.0f}", std::trunc(magnitude), least_digits);
  }
  const bool hexadecimal = conversion.type == 'a' || conversion.type == 'A';
  const int precision = conversion.precision < 0 && !hexadecimal ? 6 : conversion.precision;
  const std::string pattern = fmt::format("{{:{}{}{}}}", conversion.has('#') ? "#" : "",
                                          precision < 0 ? "" : fmt::format(".{}", precision), conversion.type);
  std::string text = fmt::format(fmt::runtime(pattern), magnitude);
  // Where all the significant digits stand before the point, fmt adds one more after it.
  const bool general = conversion.type == 'g' || conversion.type == 'G';
  if (general && magnitude >= 1 && text.ends_with(".0") && std::ssize(text) - 2 >= precision) text.pop_back();
  return text;
}

void append(std::string& text, const Conversion& conversion, double value) {
  const bool whole = conversion.type == 'd' || conversion.type == 'i';
  const bool negative = whole ? value <= -1 : std::signbit(value);
  const std::string sign = negative ? "-" : conversion.has('+') ? "+" : conversion.has(' ') ? " " : "";
  const std::string body = digits(conversion, std::abs(value));
  const auto padding = static_cast<std::size_t>(std::max(0, conversion.width - int(sign.size() + body.size())));
  if (conversion.has('-')) {
    text += sign + body + std::string(padding, ' ');
  } else if (conversion.has('0') && std::isfinite(value)) {
    text += sign + std::string(padding, '0') + body;
  } else {
    text += std::string(padding, ' ') + sign + body;
  }
}

/// Calls `literal` and `convert` on the parts of a format, in order.
template <class Literal, class Convert>
void scan(std::string_view format, Literal literal, Convert convert) {
  while (!format.empty()) {
    if (format.starts_with("%%")) {
      literal("%");
      format.remove_prefix(2);
    } else if (format.starts_with('%')) {
      convert(take_conversion(format));
    } else {
      const std::string_view plain = format.substr(0, format.find('%'));
      literal(plain);
      format.remove_prefix(plain.size());
    }
  }
}

}  // namespace

std::size_t count_conversions(std::string_view format) {
  std::size_t count = 0;
  const auto ignore = [](std::string_view) {};
  scan(format, ignore, [&](const Conversion&) { ++count; });
  return count;
}

std::string format_numbers(std::string_view format, std::span<const double> values) {
  if (const std::size_t count = count_conversions(format); count > values.size()) {
    throw Error(
        fmt::format("the format takes {} value{}, and is given {}", count, count == 1 ? "" : "s", values.size()));
  }
  std::string text;
  auto value = values.begin();
  const auto copy = [&](std::string_view plain) { text += plain; };
  scan(format, copy, [&](const Conversion& conversion) { append(text, conversion, *value++); });
  return text;
}

}  // namespace resona
