// The operations of a resolution whose arguments take more than a line to read.
#include <fmt/core.h>

#include <algorithm>

#include "Kernel/Base/TextFormat.h"
#include "Parser/Bind/Operations.h"

namespace resona {
namespace {

using syntax::Node;

constexpr Word<op::Norm> norms[] = {{"L1Norm", op::Norm::L1},
                                    {"MeanL1Norm", op::Norm::MeanL1},
                                    {"L2Norm", op::Norm::L2},
                                    {"MeanL2Norm", op::Norm::MeanL2},
                                    {"LinfNorm", op::Norm::Max}};

std::vector<op::EigenSolve::Polynomial> polynomials(Binder& binder, const Node& lists) {
  std::vector<op::EigenSolve::Polynomial> all;
  for (const Node& list : syntax::list_items(lists)) {
    all.push_back({binder.numbers(list), list.position});
    const std::vector<double>& coefficients = all.back().coefficients;
    if (coefficients.empty()) throw Error(list.position, "this polynomial has no coefficient");
  }
  return all;
}

op::EigenSolve eigen_solve(const OperationText& text, const Node* numerators, const Node* denominators) {
  op::EigenSolve operation{text.system(), text.integer(1, 1), {text.number(2), text.number(3)}};
  if (!numerators) return operation;
  operation.numerators = polynomials(text.binder, *numerators);
  operation.denominators = polynomials(text.binder, *denominators);
  if (operation.numerators.size() != operation.denominators.size()) {
    throw Error(denominators->position, fmt::format("there are {} numerators, but {} denominators",
                                                    operation.numerators.size(), operation.denominators.size()));
  }
  return operation;
}

/// The vector that an operation's name speaks of.
op::VectorRef own_vector(const OperationText& text) {
  using enum op::VectorRef::Kind;
  if (text.says("Solution")) return {Solution};
  if (text.says("Residual")) return {Residual};
  return {text.says("Increment") ? Increment : RightHandSide};
}

/// The space of a quantity of the system's formulations.
std::size_t space_of_quantity(const OperationText& text, const Node& name) {
  std::vector<Quantity> quantities;
  for (const std::size_t index : text.resolution.systems[text.system()].formulations) {
    const Formulation& formulation = text.binder.problem().formulations[index];
    require_supported(formulation.unsupported);
    quantities.insert(quantities.end(), formulation.quantities.begin(), formulation.quantities.end());
  }
  return look_up(quantities, Binder::name(name), name.position, "quantity").space;
}

}  // namespace

op::Norm norm_named(const Node& name) {
  return Binder::choice(norms, name, "norm");
}

Operation::Kind bind_eigen_solve(const OperationText& text) {
  // The comma between the two lists may be missing, as it is in the paper.
  std::vector<const Node*> lists = syntax::without_phrases(text.arguments);
  lists.erase(lists.begin(), lists.begin() + std::min<std::ptrdiff_t>(5, std::ssize(lists)));
  if (!lists.empty() && lists.size() != 2) {
    throw Error(lists.front()->position, "after the filter come two lists: the numerators, and the denominators");
  }
  op::EigenSolve operation =
      lists.empty() ? eigen_solve(text, nullptr, nullptr) : eigen_solve(text, lists[0], lists[1]);
  operation.filter = text.expression(4);
  return operation;
}

Operation::Kind bind_eigen_expansion(const OperationText& text) {
  op::EigenSolve operation = eigen_solve(text, &text.arguments[4], &text.arguments[5]);
  const std::size_t last = text.arguments.size() - 1;
  operation.expansion = op::EigenSolve::Expansion{{}, text.system(last)};
  for (std::size_t i = 6; i < last; ++i) {
    std::ranges::copy(text.binder.numbers(text.arguments[i]), back_inserter(operation.expansion->frequencies));
  }
  return operation;
}

Operation::Kind bind_copy(const OperationText& text) {
  const Node& first = text.arguments[0];
  const bool from_system = first.kind == syntax::Kind::Name && find_word(text.resolution.systems, first.text);
  const Node& other = text.arguments[from_system ? 1 : 0];
  const bool is_list = other.kind == syntax::Kind::Subscript && other.items().empty();
  const op::VectorRef outside = is_list ? op::VectorRef{op::VectorRef::Kind::List, Binder::name(other.head())}
                                        : op::VectorRef{op::VectorRef::Kind::Stored, text.binder.text(other)};
  op::CopyVector operation{text.system(from_system ? 0 : 1), own_vector(text), outside};
  if (!from_system) std::swap(operation.from, operation.to);
  if (text.has(2)) {
    const syntax::Entry option = syntax::option(text.arguments[2]);
    if (option.key != "SendToServer" || !is_list || !from_system) {
      throw Error(option.position, "only SendToServer may follow here, after a copy into a list");
    }
    operation.send_to_server = text.binder.text(option.value());
  }
  return operation;
}

Operation::Kind bind_norm(const OperationText& text) {
  return op::GetNorm{text.system(), own_vector(text), text.has(2) ? norm_named(text.arguments[2]) : op::Norm::L2,
                     text.entry.key == "GetResidual", Binder::variable(text.arguments[1])};
}

Operation::Kind bind_time_loop(const OperationText& text) {
  op::TimeLoop loop{.start = text.number(0), .end = text.number(1), .increment = text.expression(2)};
  if (text.says("Theta")) {
    loop.theta = text.expression(3);
  } else {
    loop.beta = text.number(3);
    loop.gamma = text.number(4);
  }
  loop.body = text.body();
  return loop;
}

Operation::Kind bind_iterative_loop(const OperationText& text) {
  return op::IterativeLoop{.iteration_limit = text.integer(0, 0),
                           .tolerance = text.number(1),
                           .relaxation = text.expression(2),
                           .damp_growth = text.has(3) && text.number(3) != 0,
                           .body = text.body()};
}

Operation::Kind bind_deform_mesh(const OperationText& text) {
  op::DeformMesh operation{text.system()};
  const std::vector<const Node*> names = Binder::names(text.arguments[1]);
  if (names.empty() || names.size() > 3) throw Error(text.arguments[1].position, "expected one to three quantities");
  for (const Node* name : names) operation.spaces.push_back(space_of_quantity(text, *name));
  std::size_t next = 2;
  if (const auto option = text.has(next) ? syntax::as_option(text.arguments[next]) : std::nullopt;
      option && option->key == "NameOfMesh" && !option->values.empty()) {
    operation.mesh = text.binder.text(option->value());
    ++next;
  }
  if (text.has(next)) operation.factor = text.number(next);
  if (text.has(++next)) {
    operation.nodes = text.binder.group(text.arguments[next]);
    if (operation.nodes->kind != GroupKind::NodesOf) {
      throw Error(text.arguments[next].position, "this group must be NodesOf[...]");
    }
  }
  if (text.has(++next)) throw Error(text.arguments[next].position, "nothing follows the group of nodes");
  return operation;
}

Operation::Kind bind_print(const OperationText& text) {
  const Node& subject = text.arguments[0];
  const bool of_system = subject.kind == syntax::Kind::Name && find_word(text.resolution.systems, subject.text);
  op::PrintValues print;
  if (!of_system && subject.kind == syntax::Kind::List) print.expressions = text.binder.expressions(subject);
  if (!of_system && text.binder.is_text(subject)) {
    print.format.emplace();
    for (const char letter : text.text(0)) print.format->append(letter == '%' ? 2 : 1, letter);
  } else if (!of_system && subject.kind != syntax::Kind::List) {
    print.expressions = {text.expression(0)};
  }
  for (std::size_t i = 1; text.has(i); ++i) {
    const std::optional<syntax::Entry> option = syntax::as_option(text.arguments[i]);
    if (!option || option->key == "TimeStep") {
      throw Unsupported(text.arguments[i].position, "a Print of single dofs is not supported");
    }
    if (option->key.starts_with("File")) {
      print.file = text.binder.text(option->value());
    } else if (option->key == "Format") {
      print.format = text.binder.text(option->value());
    } else {
      throw_unknown(option->position, "option", option->key, std::vector<std::string>{"File", "Format"});
    }
  }
  if (of_system) return op::PrintSystem{text.system(), print.file.empty() ? subject.text : print.file};
  try {
    if (print.format) format_numbers(*print.format, std::vector<double>(print.expressions.size()));
  } catch (const Error& error) {
    throw error.seen_from(text.entry.position, "in this Print");
  }
  return print;
}

}  // namespace resona
