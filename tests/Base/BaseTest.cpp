#include <gtest/gtest.h>

#include "Kernel/Base/Error.h"
#include "Kernel/Base/Parallel.h"
#include "Kernel/Base/Suggestion.h"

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

TEST(Parallel, RethrowsTheFirstFailure) {
  try {
    parallel_for(3, 100, [](std::size_t item, int) {
      if (item >= 40) throw Error(std::to_string(item));
    });
    FAIL();
  } catch (const Error& error) {
    EXPECT_EQ(error.diagnostic().message, "40");
  }
}

}  // namespace
}  // namespace resona
