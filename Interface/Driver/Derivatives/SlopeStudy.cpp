#include "Interface/Driver/Derivatives/SlopeStudy.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "Interface/Driver/Modes/ModeList.h"
#include "Kernel/Base/Extension.h"
#include "Kernel/Space/SpaceLayout.h"

namespace resona {
namespace {

/// Whether each function is an unknown, bound or absent in both. The order may differ, since it follows the places.
bool have_same_unknowns(const State& one, const State& other, std::size_t system) {
  if (one.systems.size() != other.systems.size() || one.problem.spaces.size() != other.problem.spaces.size()) {
    return false;
  }
  const DofMap &ours = *one.systems[system].dofs, &theirs = *other.systems[system].dofs;
  const auto is_alike = [&](Index a, Index b) {
    return (a == no_index) == (b == no_index) && (a < ours.unknown_count()) == (b < theirs.unknown_count());
  };
  const auto are_alike = [&](const DofFamily& a, const DofFamily& b) {
    return std::ranges::equal(a.dofs, b.dofs, is_alike);
  };
  for (std::size_t space = 0; space < one.problem.spaces.size(); ++space) {
    const SpaceLayout *a = ours.layout(space), *b = theirs.layout(space);
    if (a && b ? !std::ranges::equal(a->families, b->families, are_alike) : a != b) return false;
  }
  return true;
}

/// Changes the values and the shapes of modes, as a constant would.
void disturb(std::span<EigenPair> pairs) {
  constexpr double share = 1e-3;
  for (EigenPair& pair : pairs) {
    pair.omega *= 1 + share;
    for (std::size_t i = 0; i < pair.vector.size(); ++i) {
      pair.vector[i] *= 1 + share * std::sin(i);
      pair.left_vector[i] *= 1 + share * std::cos(i);
    }
  }
}

template <class... Kinds>
bool is_any_of(const Operation& operation) {
  return (std::holds_alternative<Kinds>(operation.kind) || ...);
}

/// A replay writes nothing, so it would read what the run itself has written.
void warn_of_files_read_back(Job& job, Reporter& reporter) {
  bool has_written = false;
  const Operation* reader = nullptr;
  const auto visit = [&](const Operation& o) {
    has_written =
        has_written || is_any_of<op::RunPostOperation, op::PrintValues, op::SaveSolution, op::SystemCommand>(o);
    if (has_written && is_any_of<op::ReadViews, op::ReadTable, op::ReadSolution>(o)) reader = &o;
    if (!reader || !std::holds_alternative<op::EigenSolve>(o.kind)) return;
    reporter.warn(std::exchange(reader, nullptr)->position,
                  "-derivative takes this file as it is: if the run itself writes it, the slopes leave out its change");
  };
  for (const Resolution* resolution : job.simulation().resolutions())
    for_each_operation(*resolution->operations, visit);
}

std::optional<double> given_value(const std::string& name, const LoadedModel& model) {
  for (const auto* numbers : {&model.settings.numbers, &model.parsed.declared_numbers}) {
    const auto found = numbers->find(name);
    if (found == numbers->end()) continue;
    if (found->second.size() == 1) return found->second.front();
    throw Error(fmt::format("-derivative {} needs a constant that is one number, and not a list or a string", name));
  }
  return {};
}

}  // namespace

SlopeStudy::SlopeStudy(Job& job, std::shared_ptr<Domain> domain, const SolveRequest& request, Reporter& reporter)
    : job_(job), request_(request), domain_(std::move(domain), job.model(), request.derivatives.names, job.context()) {
  server_.record(&job.context().server);
  parse_quietly(job.model().settings, job.context().with(server_));
  server_.record(nullptr);
  for (const std::string& name : request.derivatives.names) values_[name] = settle_value(name, reporter);
  warn_of_files_read_back(job, reporter);
}

double SlopeStudy::settle_value(const std::string& name, Reporter& reporter) {
  const LoadedModel& model = job_.model();
  std::optional<double> value = given_value(name, model);
  if (!value && domain_.follows(name)) value = domain_.value_of(name);
  if (value && domain_.follows(name)) {
    if (model.settings.numbers.contains(name) || domain_.at(name, *value).first == domain_.at_rest()) return *value;
    throw Error(
        fmt::format("-derivative {0}: with {0} = {1:g} the geometry is not the one that was meshed. Its script "
                    "has another default, or changes the constant: give the value with -setnumber",
                    name, *value));
  }
  ModelSettings settings = model.settings.with(name, value.value_or(0));
  const Context context = job_.context().with(server_).with(reporter);
  const ParsedModel parsed = parse_quietly(settings, context);
  if (const std::string& mesh = domain_.at_rest()->mesh.name; !has_extension(mesh, ".geo")) settings.mesh = mesh;
  check_variation({"-derivative", name}, parsed, settings, context);
  if (value) return *value;
  throw Error(fmt::format("-derivative {} needs its value: declare it with DefineConstant, or give -setnumber", name));
}

void SlopeStudy::record(const ModeSet& found, const State& state, std::span<const FoundMode> modes) {
  searches_.push_back({KeptSearch(found, state, modes)});
}

std::shared_ptr<LoadedModel> SlopeStudy::model_with(const ModelSettings& settings) {
  ModelSettings quiet = settings;
  quiet.files.writes = false;
  Relay relay(job_.context().reporter, Relay::Passes::Nothing);
  auto model = std::make_shared<LoadedModel>(std::move(quiet), job_.context().with(relay).with(server_));
  return degree_ ? model->raised({degree_}, false) : model;
}

std::optional<std::vector<Complex>> SlopeStudy::products(const Replay& replay, Modes modes) {
  struct OtherUnknowns {};
  std::vector<Complex> all;
  const auto answer = [&](std::size_t index, Job& twin, const SearchTask& task) {
    Search& search = searches_[index];
    if (task.system != search.kept.system || !have_same_unknowns(job_.state(), twin.state(), task.system)) {
      throw OtherUnknowns();
    }
    const DofMap& numbering = *twin.state().systems[task.system].dofs;
    std::vector<std::vector<Complex>> fields;
    for (const std::vector<Complex>& field : search.kept.fields) {
      fields.push_back(numbering.dofs_from(*job_.state().systems[task.system].dofs, field));
    }
    Spectrum spectrum{.pairs = search.kept.pairs(std::move(fields), numbering)};
    const spectral::SearchOptions options = spectral::settle_search(task.problem.kind, task.request, task.search);
    const auto products_of = [&](ModePairings::Of of) {
      return search.pairings.value().products(of, task.problem, options, spectrum.pairs, twin.context().backend);
    };
    if (search.in_omega.empty()) {
      search.in_omega = products_of(ModePairings::Of::SlopeInOmega);
      search.moduli = products_of(ModePairings::Of::Moduli);
    }
    for (const Complex value : products_of(ModePairings::Of::Form)) {
      if (!std::isfinite(std::abs(value))) throw Error("the terms of the eigenproblem are not finite");
      all.push_back(value);
    }
    if (modes == Modes::Disturbed) disturb(spectrum.pairs);
    return spectrum;
  };
  try {
    if (replay.run(job_, searches_.size(), answer) == searches_.size()) return all;
  } catch (const OtherUnknowns&) {
    return {};
  }
  return {};
}

void SlopeStudy::pair_modes(std::span<const FoundMode> modes) {
  std::size_t first = 0;
  for (Search& search : searches_) {
    search.pairings.emplace(modes.first(search.kept.modes.size()), search.kept.has_partner);
    modes = modes.subspan(search.kept.modes.size());
    search.first = first;
    first += search.count = search.pairings->multiplets().size();
    search.in_omega.clear();
  }
  const auto found = products({model_with(job_.model().settings), domain_.at_rest(), request_.search});
  if (!found) throw Error("-derivative runs the resolution again, and that gave other searches or other unknowns");
  at_rest_ = *found;
}

/// How the field of a mode changes is not known without a solve, and so neither is a problem that is built on it.
void SlopeStudy::drop_dependent_searches(std::span<const FoundMode> modes) {
  const auto found =
      products({model_with(job_.model().settings), domain_.at_rest(), request_.search}, Modes::Disturbed);
  std::size_t dropped = 0;
  for (Search& search : std::span(searches_).subspan(1)) {
    const auto own = [&](const std::vector<Complex>& all) {
      return std::span(all).subspan(search.first, search.count);
    };
    if (found && std::ranges::equal(own(*found), own(at_rest_))) continue;
    search.kept.has_partner.assign(search.kept.modes.size(), false);
    ++dropped;
  }
  if (dropped == 0) return;
  job_.context().reporter.warn(fmt::format(
      "-derivative: the terms of {} of the {} EigenSolves depend on earlier modes, so their own have no slopes",
      dropped, searches_.size()));
  pair_modes(modes);
}

Trial SlopeStudy::trial(const std::string& name, double value) {
  const Context& context = job_.context();
  context.reporter.detail(fmt::format("Derivative: assembling with {} = {}", name, value));
  const auto blocked = [&](Trial::Outcome outcome, Diagnostic cause) {
    cause.notes.push_back({fmt::format("with {} = {}", name, value)});
    if (!obstacle_) obstacle_ = std::move(cause);
    return Trial{outcome};
  };
  bool fails_on_all_ranks = true;
  try {
    auto [domain, cause] = domain_.at(name, value);
    if (!domain) return blocked(Trial::Outcome::Unlike, {{}, cause});
    const Replay replay{model_with(job_.model().settings.with(name, value)), std::move(domain), request_.search};
    fails_on_all_ranks = context.backend.rank_count() == 1;
    auto found = products(replay);
    if (found) return {Trial::Outcome::Done, std::move(*found)};
    return blocked(Trial::Outcome::Unlike, {{}, "it changes the unknowns of the model, or its searches"});
  } catch (const Error& error) {
    if (fails_on_all_ranks) return blocked(Trial::Outcome::Failed, error.diagnostic());
    Diagnostic diagnostic = error.diagnostic();  // the other ranks may be waiting for this one
    diagnostic.notes.push_back({fmt::format("in -derivative {0}, with {0} = {1}", name, value)});
    throw Error(std::move(diagnostic));
  }
}

Differences SlopeStudy::differences(const std::string& name) {
  const double value = values_.at(name);
  // A leap of a count or of a density could keep Gmsh busy for ever.
  VariedFunction function{.constant = value, .values = at_rest_, .may_leap = !domain_.follows(name)};
  function.at = [&](double change) { return trial(name, value + change); };
  for (const Search& search : searches_) {
    for (const std::optional<std::size_t>& multiplet : search.pairings.value().multiplets()) {
      function.blocks.push_back(multiplet ? std::optional(search.first + *multiplet) : std::nullopt);
    }
    for (const Complex sum : search.moduli)
      function.roundings.push_back(std::numeric_limits<double>::epsilon() * sum.real());
  }
  obstacle_.reset();
  Differences found = take_differences(function);
  using enum Differences::Outcome;
  if (found.outcome == Found) return found;
  const std::string lead = fmt::format("-derivative {}: there is no slope at {:g}", name, value);
  if (found.outcome == Rough) {
    throw Error(lead + ", since the problem jumps or has a kink there, as it does with a switch or a count");
  }
  if (found.outcome == Blocked) {
    Diagnostic refusal = obstacle_.value_or(Diagnostic{{}, "no step suits it"});
    refusal.message = fmt::format("{}: {}", lead, refusal.message);
    throw Error(std::move(refusal));
  }
  const std::string idle = fmt::format("-derivative {}: a small change of it leaves the eigenproblem as it is{}", name,
                                       domain_.follows(name) ? ", and moves no node of this mesh" : "");
  if (!request_.derivatives.allows_idle) throw Error(idle);
  job_.context().reporter.warn(idle + ", so its slopes are 0");
  found.slopes.resize(at_rest_.size());
  return found;
}

void SlopeStudy::give(const std::string& name, const Differences& found, std::span<FoundMode> modes) const {
  Reporter& reporter = job_.context().reporter;
  std::size_t doubtful = 0;
  ModeSlope worst;
  int worst_mode = 0;
  bool told_of_gap = false;
  for (const Search& search : searches_) {
    const auto in_constant = std::span(found.slopes).subspan(search.first, search.count);
    const std::vector<std::optional<ModeSlope>> slopes = search.pairings.value().slopes(search.in_omega, in_constant);
    for (std::size_t k = 0; k < slopes.size(); ++k) {
      const ModeSlope slope = slopes[k].value_or(ModeSlope{std::numeric_limits<double>::quiet_NaN()});
      modes[k].figures.push_back({slope_figure(name), slope.value});
      if (slope.ignored_gap > 0 && !modes[k].error && !std::exchange(told_of_gap, true)) {
        reporter.warn(fmt::format(
            "-derivative {}: mode {} has a neighbour only {:.1e} of {} away, so they have the slopes "
            "of one eigenvalue that the mesh has split. If the structure splits them, -error gives each its own",
            name, modes[k].step, slope.ignored_gap, request_.search.notation.symbol()));
      }
      if (slope.is_accurate) continue;
      if (doubtful++ > 0 && slope.error * std::abs(worst.value) <= worst.error * std::abs(slope.value)) continue;
      worst = slope;
      worst_mode = modes[k].step;
    }
    if (const std::optional<ModeMixing> mixing = search.pairings->mixing(in_constant)) {
      reporter.warn(
          fmt::format("-derivative {}: a change of {:.1e} mixes the close modes {} and {}, so their slopes hold only "
                      "for far smaller ones. If the mesh has split one eigenvalue there, -error or a finer mesh gives "
                      "its split slopes",
                      name, mixing->range, modes[mixing->one].step, modes[mixing->other].step));
    }
    modes = modes.subspan(slopes.size());
  }
  if (doubtful == 0) return;
  reporter.warn(
      fmt::format("-derivative {}: no step gave the slopes of {} mode(s) to {:g} of themselves. The worst, of "
                  "mode {}, has the modulus {:.1e} and may be off by {:.1e}",
                  name, doubtful, slope_tolerance, worst_mode, std::abs(worst.value), worst.error));
}

void SlopeStudy::add_slopes(std::span<FoundMode> modes, std::optional<int> degree) {
  const Stage stage(job_.context().reporter, "derivatives");
  if (modes.empty()) return;
  degree_ = degree;
  pair_modes(modes);
  if (searches_.size() > 1) drop_dependent_searches(modes);
  for (const std::string& name : request_.derivatives.names) {
    give(name, at_rest_.empty() ? Differences() : differences(name), modes);
  }
}

}  // namespace resona
