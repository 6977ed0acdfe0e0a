// The libraries inside a program that has settings of its own. MPI starts once in a process, so each test that needs
// a fresh one runs in a child.
#include <gtest/gtest.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <filesystem>
#include <thread>

#include "Interface/Driver/Model.h"
#include "Kernel/LinearSolver/Factorisation.h"
#include "Kernel/LinearSolver/Frontal/Graph.h"
#include "Kernel/Runtime/Blas.h"
#include "LinearSolver/Matrices.h"

namespace resona::test {
namespace {

// NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables): the C library passes no context to their writers
std::atomic<int> signals_received = 0, changes_of_malloc = 0;

/// Takes the place of the C library's, whose settings cannot be read back.
extern "C" int mallopt(int /*setting*/, int /*value*/) noexcept {
  ++changes_of_malloc;
  return 1;
}

void count_signal(int /*signal*/, siginfo_t* /*origin*/, void* /*context*/) {
  ++signals_received;
}

void install_handler(int signal) {
  struct sigaction action {};
  action.sa_sigaction = count_signal;
  action.sa_flags = SA_SIGINFO | SA_RESTART;
  sigaction(signal, &action, nullptr);
}

using Handler = std::pair<void (*)(int), int>;

/// With the flags that decide how it is called.
Handler handler_of(int signal) {
  struct sigaction action {};
  sigaction(signal, nullptr, &action);
  return {action.sa_handler, action.sa_flags & (SA_SIGINFO | SA_RESTART | SA_RESETHAND | SA_NODEFER)};
}

std::vector<Handler> all_handlers() {
  std::vector<Handler> handlers;
  for (int signal = 1; signal <= SIGSYS; ++signal) handlers.push_back(handler_of(signal));
  return handlers;
}

std::vector<std::string> all_variables() {
  std::vector<std::string> variables;
  for (char** variable = environ; *variable != nullptr; ++variable) variables.emplace_back(*variable);
  return variables;
}

/// The error of the solution for a known one.
double solve(Backend& backend, const Entries& matrix) {
  Recorder recorder;
  const SparseMatrix part = matrix.part(backend);
  const MatrixSet set(backend, {&part});
  Vector x = matrix.times(random_vector(matrix.size));
  Factoriser(backend, recorder).factorise(set, Vector{1})->solve(x);
  return distance(x, random_vector(matrix.size));
}

/// Meshes and solves a model, in `folder`.
std::size_t count_modes(Backend& backend, const std::filesystem::path& folder) {
  for (const char* file : {"../Driver/string.pro", "../Driver/string.geo"}) std::filesystem::copy(file, folder);
  Recorder recorder;
  ParameterServer no_server;
  const Installation installation{.mesher = RESONA_MESHER};
  Model model({.path = folder / "string.pro"}, {backend, recorder, no_server, installation});
  return model.solve().modes().modes.size();
}

frontal::Graph graph_of(const Entries& matrix) {
  return frontal::Graph(*matrix.part(Backend({})).pattern);
}

/// Orders a graph, and sends SIGTERM to the process as soon as METIS has trapped it.
std::vector<Index> order_with_termination(const frontal::Graph& graph) {
  const std::jthread sender([usual = handler_of(SIGTERM)](const std::stop_token& stop) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr);
    while (!stop.stop_requested() && handler_of(SIGTERM) == usual) std::this_thread::yield();
    kill(getpid(), SIGTERM);
  });
  return frontal::nested_dissection_order(graph);
}

class Host : public testing::Test {
 protected:
  void SetUp() override { GTEST_FLAG_SET(death_test_style, "threadsafe"); }

  static void in_a_new_process(void (*body)()) {
    EXPECT_EXIT((body(), std::exit(HasFailure() ? 1 : 0)), testing::ExitedWithCode(0), "");
  }
};

void solve_in_a_host() {
  std::string folder = std::filesystem::temp_directory_path() / "resona-XXXXXX";
  ASSERT_NE(mkdtemp(folder.data()), nullptr);
  setenv("XDG_CACHE_HOME", folder.c_str(), 1);
  if (auto* set = blas_function<void(int)>("openblas_set_num_threads")) set(2);
  install_handler(SIGTERM);
  changes_of_malloc = 0;  // some libraries make theirs as they load
  const std::optional<int> threads = blas_threads();
  const std::vector<Handler> handlers = all_handlers();
  const std::vector<std::string> variables = all_variables();
  {
    Backend backend({});
    backend.set_threads(2);
    EXPECT_LT(solve(backend, grid(16, 16, 16, {0.1, 0.1})), 1e-11);
    EXPECT_EQ(frontal::nested_dissection_order(graph_of(grid(9, 9, 9, 1))).size(), 729);
    EXPECT_EQ(all_variables(), variables);  // until MPI starts, which adds some of its own
    EXPECT_EQ(changes_of_malloc, 0);

    EXPECT_EQ(count_modes(backend, folder), 2);
    backend.add_model_options("-pc_factor_mat_solver_type mumps");
    EXPECT_LT(solve(backend, grid(25'000, 2, 1, 1)), 1e-13);
    EXPECT_TRUE(backend.started());
    EXPECT_EQ(blas_threads(), threads);
    EXPECT_EQ(all_handlers(), handlers);
  }
  EXPECT_EQ(blas_threads(), threads);
  EXPECT_EQ(all_handlers(), handlers);
  std::filesystem::remove_all(folder);
}

TEST_F(Host, KeepsItsMallocItsBlasThreadsItsSignalHandlersAndItsEnvironment) {
  in_a_new_process(solve_in_a_host);
}

void solve_under_a_policy() {
  std::vector<int> requests;
  int starts = 0;
  const auto start_mpi = [&](bool alone, const std::function<void()>& start) {
    EXPECT_TRUE(alone);
    ++starts;
    start();
  };
  Backend backend({"-pc_factor_mat_solver_type", "mumps"}, {[&](int count) { requests.push_back(count); }, start_mpi});
  backend.set_threads(3);
  EXPECT_LT(solve(backend, grid(10, 2, 1, 1)), 1e-13);
  EXPECT_TRUE(requests.empty());
  EXPECT_LT(solve(backend, grid(25'000, 2, 1, 1)), 1e-13);
  EXPECT_EQ(requests, (std::vector{backend.threads(), 1}));
  EXPECT_EQ(starts, 1);
}

TEST_F(Host, IsAskedToStartMpiAndToLendThreadsForALargeMatrix) {
  in_a_new_process(solve_under_a_policy);
}

TEST_F(Host, KeepsItsRandomNumbersDuringAnOrdering) {
  const frontal::Graph graph = graph_of(grid(9, 9, 9, 1));
  srandom(7);
  const auto expected = random();
  srandom(7);
  EXPECT_EQ(frontal::nested_dissection_order(graph).size(), 729);
  EXPECT_EQ(random(), expected);
}

TEST_F(Host, IsEndedBySigtermDuringAnOrdering) {
  EXPECT_EXIT(order_with_termination(graph_of(grid(30, 30, 20, 1))), testing::KilledBySignal(SIGTERM), "");
}

void order_in_a_host_that_handles_termination() {
  const frontal::Graph graph = graph_of(grid(30, 30, 20, 1));
  const std::vector<Index> undisturbed = frontal::nested_dissection_order(graph);
  install_handler(SIGTERM);
  EXPECT_EQ(order_with_termination(graph), undisturbed);
  EXPECT_EQ(signals_received, 1);
}

TEST_F(Host, MayHandleSigtermAndGoOn) {
  in_a_new_process(order_in_a_host_that_handles_termination);
}

}  // namespace
}  // namespace resona::test
