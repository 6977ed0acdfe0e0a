// Parameters as ONELAB 1.3 writes them, in messages and in .db files.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "Kernel/Base/Parameters.h"

namespace resona::onelab {

std::string encode(const Parameter& parameter);
/// Throws an Error with no position if the bytes are no parameter.
Parameter decode(std::string_view bytes);

std::string encode_database(const std::vector<Parameter>& parameters);
/// `name` is for messages.
std::vector<Parameter> decode_database(std::string_view bytes, const std::string& name);

}  // namespace resona::onelab
