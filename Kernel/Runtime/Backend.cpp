#include "Kernel/Runtime/Backend.h"

#include <dlfcn.h>
#include <fmt/core.h>
#include <slepcsys.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "Kernel/Base/Assert.h"
#include "Kernel/Base/Signals.h"
#include "Kernel/Runtime/BackendState.h"
#include "Kernel/Runtime/Blas.h"
#include "Kernel/Runtime/Exchange.h"
#include "Kernel/Runtime/Machine.h"
#include "Kernel/Runtime/Petsc.h"
#include "Kernel/Runtime/PrivateInterfaces.h"

namespace resona {
namespace {

using namespace std::chrono_literals;

/// Far longer than a notice takes to reach another rank.
constexpr auto notice_delay = 200ms;
/// How long a failed rank waits to be ended by the one that prints.
constexpr auto abort_delay = 10s;

/// Whether a launcher holds a rank for this process, even the only one. Its children would each claim that rank.
bool has_rank() {
  return std::getenv("OMPI_COMM_WORLD_RANK") != nullptr || std::getenv("PMIX_RANK") != nullptr ||
         std::getenv("PMI_RANK") != nullptr;
}

/// Whether mpirun, srun or the like started this process as one of several.
bool launched() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* size = std::getenv(name)) return std::atoi(size) > 1;
  }
  return has_rank();
}

bool mpi_runs() {
  int flag = 0;
  MPI_Initialized(&flag);
  return flag != 0;
}

bool mpi_has_ended() {
  int flag = 0;
  MPI_Finalized(&flag);
  return flag != 0;
}

/// MPI cannot start twice, so it outlives the Backend that started it.
void initialise_mpi() {
  int provided = 0;
  check_mpi(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided), "MPI_Init_thread");
  check_mpi(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN), "MPI_Comm_set_errhandler");
  std::atexit([] {
    if (!mpi_has_ended()) MPI_Finalize();
  });
}

void start_mpi(const ProcessPolicy& policy) {
  if (mpi_runs()) return;
  if (policy.start_mpi) return policy.start_mpi(!launched(), initialise_mpi);
  const KeptSignalHandlers handlers;
  initialise_mpi();
}

/// What PETSc would otherwise decide for the whole process as it starts.
void restrain_petsc() {
  RESONA_PETSC(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  if (const std::optional<int> threads = blas_threads()) {
    RESONA_PETSC(PetscOptionsSetValue(nullptr, "-blas_num_threads", std::to_string(*threads).c_str()));
  }
}

/// Left to itself, PETSc would end by listing as unused the options that Resona has read or set.
void finalise_petsc(const Backend::State& state) {
  PetscBool found = PETSC_FALSE;
  if (!state.options.source_of("-options_left")) static_cast<void>(PetscOptionsSetValue(nullptr, "-options_left", "0"));
  static_cast<void>(PetscOptionsHasName(nullptr, nullptr, "-blas_num_threads", &found));
  for (const OptionTable::Entry& entry : state.options.effective()) {
    if (entry.used) static_cast<void>(PetscOptionsHasName(nullptr, nullptr, entry.name.c_str(), &found));
  }
  static_cast<void>(SlepcFinalize());
}

/// PETSc then installs an allocator of its own, and refuses to start if there is another.
bool traces_memory(const OptionTable& options) {
  return PetscDefined(USE_DEBUG) || std::ranges::any_of(options.effective(), [](const OptionTable::Entry& entry) {
           return entry.name.starts_with("-malloc") || entry.name.ends_with("_memory");
         });
}

void publish(Backend::State& state, const std::string& name, const OptionTable::Entry& entry) {
  RESONA_PETSC(PetscOptionsSetValue(nullptr, name.c_str(), entry.value.empty() ? nullptr : entry.value.c_str()));
  state.published[name] = entry.name;
}

void publish_all(Backend::State& state) {
  for (const OptionTable::Entry& entry : state.options.effective()) publish(state, entry.name, entry);
}

void use_group(Backend::State& state, MPI_Comm group) {
  state.group = group;
  check_mpi(MPI_Comm_rank(group, &state.rank), "MPI_Comm_rank");
  check_mpi(MPI_Comm_size(group, &state.rank_count), "MPI_Comm_size");
}

int ranks_on_node() {
  MPI_Comm node = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node), "MPI_Comm_split_type");
  int count = 1;
  MPI_Comm_size(node, &count);
  MPI_Comm_free(&node);
  return count;
}

void reduce(const Backend::State& state, std::span<double> values, MPI_Op operation) {
  if (state.rank_count == 1) return;
  const int count = narrow_count(values.size(), "a vector");
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), count, MPI_DOUBLE, operation, state.group), "MPI_Allreduce");
}

/// Whether a rank below `bound` has sent a notice of failure.
bool notice_from_below(const Backend::State& state, int bound) {
  // The first probes may only move the notices along, so the ranks are asked twice over.
  for (int probe = 0; probe < 2 * bound; ++probe) {
    int found = 0;
    MPI_Iprobe(probe % bound, 0, state.failures, &found, MPI_STATUS_IGNORE);
    if (found != 0) return true;
  }
  return false;
}

}  // namespace

void Backend::State::start() {
  if (mpi_has_ended()) throw Error("MPI was finalised in this process, and the solvers need it");
  if (running) return;
  start_mpi(policy);
  use_group(*this, policy.solitary ? MPI_COMM_SELF : MPI_COMM_WORLD);
  owns_petsc = PetscInitializeCalled == PETSC_FALSE;
  if (owns_petsc) {
    PETSC_COMM_WORLD = group;
    if (!traces_memory(options)) petsc::use_huge_pages();
    restrain_petsc();
    RESONA_PETSC(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  }
  publish_all(*this);
  if (SlepcInitializeCalled == PETSC_FALSE) RESONA_PETSC(SlepcInitialize(nullptr, nullptr, nullptr, nullptr));
  // PETSc has just read PETSC_OPTIONS over the command line.
  publish_all(*this);
  running = true;
}

void Backend::State::add_alias(const std::string& alias, const OptionTable::Entry& original) {
  publish(*this, alias, original);
}

void Backend::State::reserve_blas() {
  if (std::exchange(blas_reserved, true)) return;
  const int callers = reserve_blas_callers(team.size());
  team.resize(callers);
  if (callers > 0) return;
  throw Error("out of memory: the limit on the address space (ulimit -v) leaves no room for the 130 MB of the BLAS");
}

void Backend::State::collect_used() {
  if (!running) return;
  PetscInt count = 0;
  char** names = nullptr;
  RESONA_PETSC(PetscOptionsLeftGet(nullptr, &count, &names, nullptr));
  const std::vector<std::string> left(names, names + count);
  RESONA_PETSC(PetscOptionsLeftRestore(nullptr, &count, &names, nullptr));
  for (const auto& [name, original] : published) {
    if (std::ranges::find(left, name.substr(1)) == left.end()) options.mark_used(original);
  }
}

Backend::Backend(const std::vector<std::string>& options, ProcessPolicy policy) : state_(std::make_unique<State>()) {
  state_->policy = std::move(policy);
  replace_options(options);
  if (launched() && !state_->policy.solitary) {
    state_->start();
    state_->world_rank = state_->rank;
    state_->world_size = state_->rank_count;
    check_mpi(MPI_Comm_dup(MPI_COMM_WORLD, &state_->failures), "MPI_Comm_dup");
  }
  state_->team.resize(usable_cores(state_->running ? ranks_on_node() : 1));
}

Backend::~Backend() {
  if (!state_->running || petsc::abandoning_ranks()) return;
  // A host may keep its Backend in a static object, which can outlive MPI.
  if (mpi_has_ended()) return;
  if (state_->owns_petsc) {
    finalise_petsc(*state_);
  } else {
    for (const auto& entry : state_->published) static_cast<void>(PetscOptionsClearValue(nullptr, entry.first.c_str()));
  }
}

int Backend::rank() const {
  return state_->rank;
}

int Backend::rank_count() const {
  return state_->rank_count;
}

Team& Backend::team() const {
  return state_->team;
}

void Backend::set_threads(int count) {
  state_->team.resize(count);
  state_->blas_reserved = false;
}

void Backend::sum(std::span<Complex> values) const {
  sum(std::span(reinterpret_cast<double*>(values.data()), 2 * values.size()));
}

void Backend::sum(std::span<double> values) const {
  reduce(*state_, values, MPI_SUM);
}

void Backend::maximum(std::span<double> values) const {
  reduce(*state_, values, MPI_MAX);
}

bool Backend::on_any_rank(bool condition) const {
  double flag = condition ? 1 : 0;
  maximum(std::span(&flag, 1));
  return flag > 0;
}

void Backend::broadcast(std::string& bytes, int root) const {
  RESONA_ASSERT(root >= 0 && root < rank_count());
  if (rank_count() == 1) return;
  std::uint64_t size = bytes.size();
  check_mpi(MPI_Bcast(&size, 1, MPI_UINT64_T, root, state_->group), "MPI_Bcast");
  bytes.resize(size);
  constexpr std::uint64_t piece = 1 << 30;  // MPI counts in 32 bits
  for (std::uint64_t at = 0; at < size; at += piece) {
    const auto count = static_cast<int>(std::min(piece, size - at));
    check_mpi(MPI_Bcast(bytes.data() + at, count, MPI_BYTE, root, state_->group), "MPI_Bcast");
  }
}

std::vector<std::string> Backend::gather(const std::string& bytes) const {
  std::vector<std::string> all(rank_count());
  all[rank()] = bytes;
  for (int root = 0; root < rank_count(); ++root) broadcast(all[root], root);
  return all;
}

int Backend::split(int count) {
  join();
  if (state_->world_size == 1) return 0;
  const std::int64_t groups = std::clamp(count, 1, state_->world_size);
  const auto group = static_cast<int>(state_->world_rank * groups / state_->world_size);
  MPI_Comm ranks = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split(MPI_COMM_WORLD, group, state_->world_rank, &ranks), "MPI_Comm_split");
  check_mpi(MPI_Comm_dup(ranks, &state_->group_failures), "MPI_Comm_dup");
  use_group(*state_, ranks);
  return group;
}

void Backend::join() {
  if (!state_->running || state_->world_size == 1 || state_->group == MPI_COMM_WORLD) return;
  check_mpi(MPI_Comm_free(&state_->group), "MPI_Comm_free");
  check_mpi(MPI_Comm_free(&state_->group_failures), "MPI_Comm_free");
  use_group(*state_, MPI_COMM_WORLD);
}

bool Backend::failed_together() {
  if (rank_count() == 1) return true;
  MPI_Request barrier = MPI_REQUEST_NULL;
  check_mpi(MPI_Ibarrier(state_->group_failures, &barrier), "MPI_Ibarrier");
  int done = 0;
  for (const auto deadline = std::chrono::steady_clock::now() + abort_delay;
       !done && std::chrono::steady_clock::now() < deadline;) {
    std::this_thread::sleep_for(5ms);
    check_mpi(MPI_Test(&barrier, &done, MPI_STATUS_IGNORE), "MPI_Test");
  }
  return done != 0;
}

bool Backend::ended() {
  return mpi_has_ended();
}

bool Backend::started() const {
  return mpi_runs() || has_rank();
}

// The other ranks may be anywhere, so nothing here is collective. A rank that fails first tells the others. Of those
// that do so at about the same time, the lowest prints.
bool Backend::claim_failure() {
  State& state = *state_;
  if (state.world_size == 1) return true;
  state.silent = notice_from_below(state, state.world_size);
  if (state.silent) return false;
  for (int other = 0; other < state.world_size; ++other) {
    MPI_Request request = MPI_REQUEST_NULL;
    if (other != state.world_rank && MPI_Isend(nullptr, 0, MPI_BYTE, other, 0, state.failures, &request) == 0) {
      MPI_Request_free(&request);
    }
  }
  const auto deadline = std::chrono::steady_clock::now() + notice_delay;
  while (!state.silent && state.world_rank > 0 && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(5ms);
    state.silent = notice_from_below(state, state.world_rank);
  }
  return !state.silent;
}

void Backend::abort(int status) {
  std::fflush(nullptr);
  if (state_->world_size == 1) std::exit(status);
  if (state_->silent) std::this_thread::sleep_for(abort_delay);
  // Open MPI would add a paragraph of its own to the one message.
  if (RESONA_KNOWN_OPEN_MPI != 0 && !state_->public_interfaces) {
    if (auto* quiet = static_cast<bool*>(dlsym(RTLD_DEFAULT, "orte_execute_quiet"))) *quiet = true;
  }
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

std::optional<std::string> Backend::option(const std::string& name) {
  const std::vector<std::string> values = option_values(name);
  return values.empty() ? std::nullopt : std::optional(values.back());
}

bool Backend::outranks(const std::string& name, const std::string& other) const {
  return state_->options.source_of(name) > state_->options.source_of(other);
}

std::vector<std::string> Backend::option_values(const std::string& name) {
  return state_->options.take(name);
}

std::vector<std::string> Backend::option_names(std::string_view start) const {
  std::vector<std::string> names;
  for (const OptionTable::Entry& entry : state_->options.effective()) {
    if (entry.name.starts_with(start)) names.push_back(entry.name);
  }
  return names;
}

void Backend::add_model_options(const std::string& text) {
  state_->collect_used();
  state_->options.add_text(text, OptionTable::Source::Model);
  if (state_->running) publish_all(*state_);
}

void Backend::replace_options(const std::vector<std::string>& options) {
  for (const auto& entry : state_->published) RESONA_PETSC(PetscOptionsClearValue(nullptr, entry.first.c_str()));
  state_->published.clear();
  state_->options = {};
  state_->options.add(options, OptionTable::Source::CommandLine);
  state_->options.add_ambient();
  state_->public_interfaces = option("-public_interfaces").has_value();
  if (state_->running) publish_all(*state_);
}

std::vector<std::string> Backend::unused_options() const {
  state_->collect_used();
  std::vector<std::string> names;
  for (const OptionTable::Entry& entry : state_->options.effective()) {
    // PETSc reads these as it ends.
    const bool pending = state_->running && (entry.name == "-options_view" || entry.name == "-options_left");
    if (!entry.used && !pending) names.push_back(entry.name);
  }
  return names;
}

std::string Backend::describe() {
  std::string mpi(MPI_MAX_LIBRARY_VERSION_STRING, ' ');
  int length = 0;
  MPI_Get_library_version(mpi.data(), &length);
  mpi.resize(std::min(mpi.find_first_of(std::string_view(",\n\0", 3)), mpi.size()));
  return fmt::format("PETSc {}.{}.{} (complex)\nSLEPc {}.{}.{}\nMPI: {}\nBLAS: {}", PETSC_VERSION_MAJOR,
                     PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR, SLEPC_VERSION_MAJOR, SLEPC_VERSION_MINOR,
                     SLEPC_VERSION_SUBMINOR, mpi, describe_blas());
}

}  // namespace resona
