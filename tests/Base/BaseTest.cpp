#include <gtest/gtest.h>

#include "Kernel/Base/Error.h"
#include "Kernel/Base/Suggestion.h"
#include "Kernel/Base/Team.h"

namespace resona {
namespace {

TEST(Error, PointsAtTheCharacterAndNotTheByte) {
  const auto file = std::make_shared<const SourceFile>(SourceFile{"a.pro", "x = 1;\né = y;\n"});
  EXPECT_STREQ(Error({file, 2, 5}, "unknown 'y'").what(),
               "a.pro:2:5: error: unknown 'y'\n    2 | é = y;\n      |     ^");
}

TEST(Suggestion, OffersOnlyWhatIsNear) {
  const std::vector<std::string> names{"res_pep", "res_nep"};
  EXPECT_EQ(did_you_mean("res_npe", names), "; did you mean 'res_nep'?");
  EXPECT_EQ(did_you_mean("modes", names), "");
}

TEST(Team, DoesEachItemOnceInLoopAfterLoop) {
  Team team(4);
  std::vector<int> visits(50);
  for (int loop = 0; loop < 2000; ++loop) {
    if (loop % 500 == 0) team.rest();
    if (loop == 1200) team.resize(3);
    const auto visit = [&](std::size_t item, int worker) { visits[item] += worker < 3 ? 1 : 0; };
    team.for_each(visits.size(), visit, 3);
  }
  EXPECT_EQ(visits, std::vector<int>(visits.size(), 2000));
}

TEST(Team, RethrowsTheFirstFailure) {
  try {
    Team(3).for_each(100, [](std::size_t item, int) {
      if (item >= 40) throw Error(std::to_string(item));
    });
    FAIL();
  } catch (const Error& error) {
    EXPECT_EQ(error.diagnostic().message, "40");
  }
}

}  // namespace
}  // namespace resona
