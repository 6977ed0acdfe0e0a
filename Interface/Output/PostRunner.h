#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "Interface/Output/OutputFiles.h"
#include "Kernel/Base/Parameters.h"
#include "Kernel/Expression/Value.h"

namespace resona {

struct PostAction;
struct PostOperation;
struct PostSession;
struct State;

struct PostSettings {
  bool mesh_based = false;  ///< -v2: Gmsh views are MSH files
  bool binary = false;      ///< -bin: Gmsh views are binary
  /// Takes what a Print without a File prints. Without it, that goes to the standard output of the rank that writes.
  std::function<void(std::string_view)> print;
  /// -view_order. 2 cuts the cells of a Gmsh view where they are curved or the field is more than linear; 1 does not.
  int view_order = 2;
  std::string client_name = "GetDP";  ///< starts the names of our ONELAB parameters
};

/// What a Print with a Column has given one solution.
struct FilledCell {
  const PostAction* action = nullptr;
  std::size_t system = 0, solution = 0;
  Value value;
};

/// Carries out post-operations: evaluates what they print, and hands it to files, variables and the front end. One
/// object serves a whole run. Under MPI every rank calls it, and it communicates nothing.
class PostRunner {
 public:
  PostRunner(OutputFiles& files, ParameterServer& server, PostSettings settings);
  ~PostRunner();
  PostRunner(const PostRunner&) = delete;
  PostRunner& operator=(const PostRunner&) = delete;

  /// Throws for whatever would make `run` fail and can be known before the solve. The systems have their dofs, and need
  /// no solution. Tell `OutputFiles::expect_directory` first of the directories that the resolution creates.
  void check(const PostOperation& operation, State& state);

  /// Leaves the current solutions and the current time as it found them. Returns the cells, in the order of the Prints.
  std::vector<FilledCell> run(const PostOperation& operation, State& state);

  /// The values that its prints have in the last step, for the criterion of a loop. It stores, and writes nothing.
  std::vector<double> measure(const PostOperation& operation, State& state, bool rehearsal = false);

 private:
  std::unique_ptr<PostSession> session_;
};

}  // namespace resona
