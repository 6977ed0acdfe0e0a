#include "Resolution/Rig.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <fstream>

#include "Kernel/Field/View.h"
#include "Libraries.h"
#include "Parser/Parser.h"
#include "Space/TestModel.h"

namespace resona::test {
namespace {

Mesh two_lines() {
  Mesh mesh{.nodes = {{0, 0, 0}, {1, 0, 0}, {0.25, 1, 0}, {1.25, 1, 0}}, .node_tags = {1, 2, 3, 4}};
  spaces::add_cell(mesh, 1, CellShape::Line, {0, 1});
  spaces::add_cell(mesh, 2, CellShape::Line, {2, 3});
  return mesh;
}

std::string text_of(std::span<const Complex> values) {
  const auto clean = [](double number) { return std::abs(number) < 1e-10 ? 0 : number; };
  std::string text;
  for (const Complex value : values) {
    text += fmt::format("{}{:.7g}", text.empty() ? "" : " ", clean(value.real()));
    if (clean(value.imag()) != 0) text += fmt::format("{:+.7g}i", value.imag());
  }
  return text;
}

std::string text_of(const Parameter& parameter) {
  return parameter.name + " = " + text_of(std::vector<Complex>(parameter.numbers.begin(), parameter.numbers.end()));
}

}  // namespace

Rig::Rig(const std::string& operations, SimulationSettings settings)
    : problem_(parse(operations)),
      mesh_(two_lines()),
      simulation_(problem_, problem_.resolutions.at(0), mesh_, topology_,
                  {backend_, *this, *this, *this, eigen_solver_}, std::move(settings)) {}

Problem Rig::parse(const std::string& operations) {
  std::ifstream file("pair.pro");
  const std::string model(std::istreambuf_iterator<char>(file), {});
  const ParseSettings settings{.read_file = [&](const std::string& /*path*/) { return operations + '\n'; }};
  return parse_text(model, "pair.pro", settings, *this, *this).problem;
}

std::string Rig::run() {
  try {
    simulation_.check();
    simulation_.run();
  } catch (const Error& error) {
    note("error: " + error.diagnostic().message);
  }
  return log_;
}

std::string Rig::resume() {
  simulation_.resume();
  return log_;
}

void Rig::message(Verbosity /*level*/, std::string_view line) {
  if (line.starts_with('=')) note(std::string(line));
}

std::optional<Parameter> Rig::find(const std::string& name, bool /*is_string*/) {
  return name == "known" ? std::optional(Parameter{.name = name, .numbers = {42}}) : std::nullopt;
}

void Rig::set(const Parameter& parameter) {
  note(text_of(parameter));
}

void Rig::append(const Parameter& parameter) {
  if (!parameter.name.starts_with("GetDP/")) note("also " + text_of(parameter));
}

void Rig::found_modes(const ModeSet& modes, State& /*state*/) {
  std::vector<Complex> omegas;
  for (const Mode& mode : modes.modes) omegas.push_back(mode.omega);
  note("modes " + text_of(omegas));
}

void Rig::save_solutions(const State& /*state*/, std::size_t /*system*/, std::span<const Solution> solutions) {
  for (const Solution& solution : solutions) {
    note((solution.time != 0 ? fmt::format("at {:.7g}: ", solution.time) : "") + text_of(solution.dofs));
  }
}

void Rig::load_solutions(State& state, std::size_t system) {
  state.systems[system].solutions = {{.time = 1.5, .step = 4, .dofs = {6, 7}}};
  state.systems[system].current = 0;
}

void Rig::write_file(const std::string& name, std::string_view text, bool append) {
  note(fmt::format("{} {} {}", name, append ? "gains" : "holds", text));
}

std::vector<std::shared_ptr<const View>> Rig::read_views(const std::string& name, const Mesh& mesh) {
  note("read " + name);
  std::vector<std::shared_ptr<const View>> views;
  for (const double slope : {10, 20}) {
    auto view = std::make_shared<View>();
    view->add_cell({CellShape::Line}, std::span(mesh.nodes).first(2), Shape::Scalar, std::array{0.0, slope});
    views.push_back(view);
  }
  return views;
}

std::vector<double> Rig::read_numbers(const std::string& name) {
  note("read " + name);
  return {3, 1.5, 9, -2};
}

}  // namespace resona::test
