#include "Interface/Onelab/Encoding.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "Kernel/Base/Error.h"

namespace resona::onelab {
namespace {

constexpr std::string_view version = "1.3";

/// Writes fields, each with a zero byte after it. A list starts with its size.
class Writer {
 public:
  void operator()(const std::string& text) {
    const auto start = static_cast<std::ptrdiff_t>(bytes.size());
    bytes += text;
    std::replace(bytes.begin() + start, bytes.end(), '\0', ' ');
    bytes += '\0';
  }
  void operator()(double number) { (*this)(fmt::format("{}", number)); }

  template <class Item>
  void operator()(const std::vector<Item>& items) {
    (*this)(std::to_string(items.size()));
    for (const Item& item : items) (*this)(item);
  }

  template <class Key, class Value>
  void operator()(const std::map<Key, Value>& pairs) {
    (*this)(std::to_string(pairs.size()));
    for (const auto& [key, value] : pairs) {
      (*this)(key);
      (*this)(value);
    }
  }

  std::string bytes;
};

class Reader {
 public:
  explicit Reader(std::string_view bytes) : rest_(bytes) {}

  std::string_view field() {
    const std::size_t end = rest_.find('\0');
    if (end == std::string_view::npos) throw Error("a ONELAB parameter is cut short");
    const std::string_view text = rest_.substr(0, end);
    rest_.remove_prefix(end + 1);
    return text;
  }

  void operator()(std::string& text) { text = field(); }
  void operator()(double& number) { read_number(number); }
  void operator()(int& number) { read_number(number); }
  void operator()(bool& flag) { flag = field() != "0"; }

  template <class Item>
  void operator()(std::vector<Item>& items) {
    for (std::size_t left = count(); left > 0; --left) (*this)(items.emplace_back());
  }

  template <class Key, class Value>
  void operator()(std::map<Key, Value>& pairs) {
    for (std::size_t left = count(); left > 0; --left) {
      Key key{};
      (*this)(key);
      (*this)(pairs[key]);
    }
  }

 private:
  template <class Number>
  void read_number(Number& number) {
    const std::string_view text = field();
    const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (fault == std::errc::invalid_argument || end != text.data() + text.size()) {
      throw Error("a ONELAB parameter has text where a number belongs");
    }
  }

  std::size_t count() {
    std::size_t number = 0;
    read_number(number);
    return number;
  }

  std::string_view rest_;
};

/// Takes the fields after the version and the type, in their order, to or from `stream`.
template <class Stream, class AnyParameter>
void transfer(Stream& stream, AnyParameter& parameter) {
  const auto fields = [&](auto&... members) { (stream(members), ...); };
  std::map<std::string, std::string> clients;  // Gmsh keeps track of these itself
  fields(parameter.name, parameter.label, parameter.help, parameter.changed_value, parameter.visible,
         parameter.read_only, parameter.attributes, clients);
  if (parameter.is_string) {
    fields(parameter.strings, parameter.kind, parameter.string_choices);
  } else {
    fields(parameter.numbers, parameter.min, parameter.max, parameter.step, parameter.index, parameter.number_choices,
           parameter.value_labels);
  }
}

}  // namespace

std::string encode(const Parameter& parameter) {
  Writer writer;
  writer(std::string(version));
  writer(parameter.is_string ? "string" : "number");
  transfer(writer, parameter);
  return std::move(writer.bytes);
}

Parameter decode(std::string_view bytes) {
  Reader reader(bytes);
  if (reader.field() != version) throw Error(fmt::format("a ONELAB parameter is not of version {}", version));
  Parameter parameter;
  const std::string_view type = reader.field();
  parameter.is_string = type == "string";
  if (!parameter.is_string && type != "number") throw Error("a ONELAB parameter is neither a number nor a string");
  transfer(reader, parameter);
  return parameter;
}

std::string encode_database(const std::vector<Parameter>& parameters) {
  std::string bytes = "ONELAB database\n";
  for (const Parameter& parameter : parameters) {
    const std::string record = encode(parameter);
    bytes += fmt::format("{} {}\n", record.size(), record);
  }
  return bytes;
}

std::vector<Parameter> decode_database(std::string_view bytes, const std::string& name) {
  std::vector<Parameter> parameters;
  const auto fault = [&](std::string_view what) {
    return Error(fmt::format("{}: parameter {}: {}", name, parameters.size() + 1, what));
  };
  const std::size_t heading_end = bytes.find('\n');
  if (heading_end == std::string_view::npos || bytes.substr(0, heading_end).find("ONELAB") == std::string_view::npos) {
    throw Error(fmt::format("{} is not a ONELAB database", name));
  }
  bytes.remove_prefix(heading_end);
  for (std::size_t start = 0; (start = bytes.find_first_not_of("\r\n")) != std::string_view::npos;) {
    std::size_t size = 0;
    const auto [end, failure] = std::from_chars(bytes.data() + start, bytes.data() + bytes.size(), size);
    bytes.remove_prefix(static_cast<std::size_t>(end - bytes.data()));
    if (failure != std::errc() || size >= bytes.size()) throw fault("the file is cut short, or has been edited");
    try {
      parameters.push_back(decode(bytes.substr(1, size)));
    } catch (const Error& error) {
      throw fault(error.diagnostic().message);
    }
    bytes.remove_prefix(size + 1);
  }
  return parameters;
}

}  // namespace resona::onelab
