#pragma once

#include <span>
#include <string>
#include <string_view>

namespace resona {

/// printf for a format that a user wrote: `%[flags][width][.precision]` then one of `e E f F g G a A`, or `d i` for a
/// whole number, and `%%`. Backslashes are left alone, and spare values are not printed. Any other conversion, or a
/// lack of values, is an Error with no position. The result does not depend on the locale.
std::string format_numbers(std::string_view format, std::span<const double> values);

/// How many values `format` takes. Throws as format_numbers does for a conversion that is not allowed.
std::size_t count_conversions(std::string_view format);

}  // namespace resona
