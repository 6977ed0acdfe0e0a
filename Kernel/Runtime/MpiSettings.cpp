#include "Kernel/Runtime/MpiSettings.h"

#include <array>
#include <cstdlib>
#include <span>
#include <vector>

namespace resona {
namespace {

using Setting = std::pair<const char*, const char*>;

/// A lone process needs no daemon, no network and no map of the hardware, which are most of Open MPI's start. Nor does
/// it need a session folder, whose parent another run may be removing just then.
constexpr std::array<Setting, 10> lone_settings{{{"OMPI_MCA_ess_singleton_isolated", "1"},
                                                 {"OMPI_MCA_orte_create_session_dirs", "0"},
                                                 {"OMPI_MCA_pml", "ob1"},
                                                 {"OMPI_MCA_btl", "self"},
                                                 {"OMPI_MCA_coll", "self,basic,libnbc"},
                                                 {"OMPI_MCA_osc", "sm"},
                                                 {"OMPI_MCA_op", "^avx"},
                                                 {"OMPI_MCA_shmem", "mmap"},
                                                 {"HWLOC_COMPONENTS", "no_os,stop"},
                                                 {"HWLOC_PLUGINS_PATH", ""}}};
/// On a busy machine, a rank that spins keeps the one that it waits for from running.
constexpr std::array<Setting, 1> launched_settings{{{"OMPI_MCA_mpi_yield_when_idle", "1"}}};

/// Sets the variables that the user has not, only while MPI starts, so that programs which the model runs do not
/// inherit them.
class StartSettings {
 public:
  explicit StartSettings(std::span<const Setting> settings) {
    for (const auto& [name, value] : settings) {
      if (std::getenv(name) == nullptr && setenv(name, value, 0) == 0) added_.push_back(name);
    }
  }
  ~StartSettings() {
    for (const char* name : added_) unsetenv(name);
  }
  StartSettings(const StartSettings&) = delete;
  StartSettings& operator=(const StartSettings&) = delete;

 private:
  std::vector<const char*> added_;
};

}  // namespace

void start_mpi_with_settings(bool alone, const std::function<void()>& start) {
  const StartSettings settings(alone ? std::span<const Setting>(lone_settings) : launched_settings);
  start();
}

}  // namespace resona
