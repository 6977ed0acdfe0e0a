#pragma once

#include <gtest/gtest.h>

#include <optional>

#include "Kernel/Runtime/Petsc.h"

namespace resona::test {

/// MPI starts once in a process, so one Backend outlives those of the tests.
class Libraries : public testing::Environment {
  void SetUp() override { petsc::communicator(backend_.emplace(std::vector<std::string>{})); }
  void TearDown() override { backend_.reset(); }
  std::optional<Backend> backend_;
};

inline const testing::Environment* const libraries = testing::AddGlobalTestEnvironment(new Libraries);

}  // namespace resona::test
