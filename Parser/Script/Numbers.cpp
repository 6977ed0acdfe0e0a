#include <fmt/core.h>

#include <cmath>

#include "Parser/Script/ConstantEvaluator.h"

namespace resona {
namespace {

using expr::Operator;
using syntax::Kind;
using syntax::Node;

std::int64_t whole(double value, const SourcePosition& position) {
  constexpr double largest_exact = 0x1p53;
  if (std::abs(value) <= largest_exact) return static_cast<std::int64_t>(value);
  throw Error(position, fmt::format("this operator takes whole numbers, and {} is out of their range", value));
}

double shift(double value, double bits, const SourcePosition& position) {
  constexpr int widest = 64;
  if (!(std::abs(bits) <= widest)) throw Error(position, fmt::format("cannot shift by {} bits", std::abs(bits)));
  return std::floor(std::ldexp(static_cast<double>(whole(value, position)), static_cast<int>(bits)));
}

double apply(Operator op, double a, double b, const SourcePosition& position) {
  switch (op) {
    case Operator::Add:
      return a + b;
    case Operator::Multiply:
      return a * b;
    case Operator::Divide:
      return a / b;
    case Operator::Power:
      return std::pow(a, b);
    case Operator::Modulo:
      if (whole(b, position) == 0) throw Error(position, "the whole part of the divisor of '%' is zero");
      return static_cast<double>(whole(a, position) % whole(b, position));
    case Operator::Less:
      return a < b;
    case Operator::LessEqual:
      return a <= b;
    case Operator::Greater:
      return a > b;
    case Operator::GreaterEqual:
      return a >= b;
    case Operator::Equal:
      return a == b;
    case Operator::NotEqual:
      return a != b;
    case Operator::BitAnd:
      return static_cast<double>(whole(a, position) & whole(b, position));
    case Operator::BitOr:
      return static_cast<double>(whole(a, position) | whole(b, position));
    case Operator::ShiftLeft:
      return shift(a, b, position);
    case Operator::ShiftRight:
      return shift(a, -b, position);
    default:
      throw Error(position, "this operator works only in run-time expressions, such as those of a Function");
  }
}

}  // namespace

Numbers ConstantEvaluator::value(const Node& node) {
  if (is_name(node)) return named_value(node);
  switch (node.kind) {
    case Kind::Number:
      return node.number;
    case Kind::Operation:
      return operation(node);
    case Kind::Sum: {
      Numbers sum = value(node.head());
      for (std::size_t i = 1; i < node.children.size(); ++i) {
        sum = combine(Operator::Add, std::move(sum), value(node.children[i]), node.children[i].position);
      }
      return sum;
    }
    case Kind::Range:
      return range(node);
    case Kind::List:
      return numbers(node.children);
    case Kind::Round:
      if (node.children.size() == 1) return value(node.head());
      throw Error(node.position, "round brackets hold one value; a list takes braces, and a number a decimal point");
    case Kind::Subscript:
      return subscript(node);
    case Kind::Call:
    case Kind::Structure:
      return call(node);
    case Kind::Hash: {
      const Node& list = node.head();
      if (list.kind != Kind::Subscript || !list.items().empty()) break;
      const std::shared_ptr<const Constant> constant = find_constant(list.head());
      if (!constant) throw_unknown_constant(list.head());
      return static_cast<double>(constant->size());
    }
    case Kind::Variable:
      throw Error(node.position, "a run-time variable has no value while the text is read, and a constant is needed");
    default:
      break;
  }
  throw_expected("a number", node);
}

Numbers ConstantEvaluator::named_value(const Node& node) {
  const std::shared_ptr<const Constant> constant = find_constant(node);
  if (!constant) {
    if (const std::optional<int> tag = meaning(node)->structure_tag) return *tag;
    throw_unknown_constant(node);
  }
  if (constant->is_text)
    throw Error(node.position, fmt::format("'{}' is a string, and a number is needed", name(node)));
  if (!constant->is_list) return constant->numbers.front();
  script_.budget.make_list(static_cast<double>(constant->size()), node.position);
  return constant->numbers;
}

Numbers ConstantEvaluator::subscript(const Node& node) {
  const std::shared_ptr<const Constant> constant = find_constant(node.head());
  if (!constant) return call(node);
  if (constant->is_text || node.items().empty()) return named_value(node.head()).to_list();
  const SourcePosition& position = start_of(node.items().front());
  const auto element = [&](double place) { return constant->numbers[index(place, constant->size(), position)]; };
  Numbers places = node.items().size() == 1 ? value(node.items().front()) : numbers(node.items());
  if (!places.list) return element(places.scalar);
  for (double& place : *places.list) place = element(place);
  return places;
}

Numbers ConstantEvaluator::operation(const Node& node) {
  const std::vector<Node>& operands = node.children;
  switch (node.op) {
    case Operator::Negate:
      return combine(Operator::Multiply, -1.0, value(operands[0]), node.position);
    case Operator::Not:
      return !condition(operands[0]);
    case Operator::And:
      return condition(operands[0]) && condition(operands[1]);
    case Operator::Or:
      return condition(operands[0]) || condition(operands[1]);
    case Operator::Choose:
      return value(operands[condition(operands[0]) ? 1 : 2]);
    default: {
      Numbers left = value(operands[0]);
      return combine(node.op, std::move(left), value(operands[1]), node.position);
    }
  }
}

Numbers ConstantEvaluator::combine(Operator op, Numbers left, Numbers right, const SourcePosition& position) {
  if (!left.list && !right.list) return apply(op, left.scalar, right.scalar, position);
  if (left.list && right.list && left.list->size() != right.list->size()) {
    throw Error(position, fmt::format("the lists have {} and {} values, and cannot be combined item by item",
                                      left.list->size(), right.list->size()));
  }
  std::vector<double>& result = left.list ? *left.list : *right.list;
  script_.budget.make_list(static_cast<double>(result.size()), position);
  for (std::size_t i = 0; i < result.size(); ++i) {
    result[i] =
        apply(op, left.list ? (*left.list)[i] : left.scalar, right.list ? (*right.list)[i] : right.scalar, position);
  }
  return std::move(result);
}

Numbers ConstantEvaluator::range(const Node& node) {
  const double first = number(node.children[0]), last = number(node.children[1]);
  const double step = node.children.size() == 3 ? number(node.children[2]) : first <= last ? 1 : -1;
  const double steps = (last - first) / step;
  if (!(steps >= 0) || step == 0 || !std::isfinite(step)) {
    throw Error(start_of(node), fmt::format("a step of {} does not lead from {} to {}", step, first, last));
  }
  script_.budget.make_list(std::floor(steps) + 1, start_of(node));
  // The steps are added up as GetDP does, which decides whether the last value is reached.
  std::vector<double> values;
  for (double value = first; step > 0 ? value <= last : value >= last; value += step) {
    if (static_cast<double>(values.size()) > steps + 1) {
      throw Error(start_of(node), fmt::format("a step of {} is lost in rounding at {}", step, value));
    }
    values.push_back(value);
  }
  return values;
}

std::vector<double> ConstantEvaluator::numbers(const std::vector<Node>& items, std::size_t first) {
  std::vector<double> values;
  for (std::size_t i = first; i < items.size(); ++i) {
    const Numbers item = value(items[i]);
    if (!item.list) {
      values.push_back(item.scalar);
      continue;
    }
    const auto added = static_cast<double>(item.list->size());
    script_.budget.grow_list(static_cast<double>(values.size()) + added, added, items[i].position);
    values.insert(values.end(), item.list->begin(), item.list->end());
  }
  return values;
}

double ConstantEvaluator::number(const Node& node) {
  const Numbers result = value(node);
  if (!result.list) return result.scalar;
  if (result.list->size() == 1) return result.list->front();
  throw Error(start_of(node), fmt::format("expected one number, but this is a list of {}", result.list->size()));
}

int ConstantEvaluator::to_integer(double value, const SourcePosition& position) {
  if (std::abs(value) <= INT32_MAX) return static_cast<int>(value);
  throw Error(position, fmt::format("expected a whole number of at most {}, but this is {}", INT32_MAX, value));
}

int ConstantEvaluator::integer(const Node& node) {
  return to_integer(number(node), start_of(node));
}

bool ConstantEvaluator::condition(const Node& node) {
  const double result = number(node);
  if (std::isnan(result)) throw Error(start_of(node), "this condition is not a number (NaN)");
  return result != 0;
}

std::size_t ConstantEvaluator::index(double value, std::size_t size, const SourcePosition& position) {
  if (value > -1 && value < static_cast<double>(size) && size > 0) return static_cast<std::size_t>(value);
  if (size == 0) throw OutsideList(position, fmt::format("index {} is outside the list, which is empty", value));
  throw OutsideList(position,
                    fmt::format("index {} is outside the list, whose indices run from 0 to {}", value, size - 1));
}

}  // namespace resona
