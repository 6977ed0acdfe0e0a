#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstdio>

#include "Kernel/Base/Text.h"
#include "Kernel/Base/TextFormat.h"

namespace resona {
namespace {

using namespace std::string_literals;

TEST(Text, EveryEncodingGivesTheSameText) {
  for (const std::string& bytes : {"é=1\nb"s, "\xEF\xBB\xBFé=1\r\nb"s, "\xE9=1\rb\x1A"s, "é\u200B=1\nb"s,
                                   "\xFF\xFE\xE9\0=\0\x31\0\r\0\n\0b\0"s, "\xFE\xFF\0\xE9\0=\0\x31\0\n\0b"s}) {
    EXPECT_EQ(decode_text(bytes), "é=1\nb");
  }
  EXPECT_EQ(decode_text("a\0\xA0\0=\xD8\x00\xDE"s), "a 😀");
  EXPECT_EQ(decode_text("\x93\x96"), "“–");
}

std::vector<double> table(const std::string& text) {
  return read_number_table(std::make_shared<const SourceFile>(SourceFile{"t.txt", text}));
}

TEST(NumberTable, TakesWhatSpreadsheetsWrite) {
  for (const char* text : {"1 2.5\n-3 40", "1\t+2.5\n\n-3\t4D1\n", "1,2.5\n-3,40", "1;2.5;\n-3;40;", "1, 2.5, -3, 4e1",
                           "Table 7 of 2nd run\nx y\n1 2.5 # 9\n-3 40 // 9", "\"1\",\"2.5\"\n\"-3\",\"40\"",
                           "1 2.5 T\n-3 40 T", "a 1 2.5\nb -3 40"}) {
    EXPECT_EQ(table(text), (std::vector{1.0, 2.5, -3.0, 40.0})) << text;
  }
}

TEST(NumberTable, RefusesWhatWouldShiftItsColumns) {
  for (const char* text : {"1,5\n2,5", "1,5 2,5", "1 1,234.5", "1 2\n3 n/a", "1 2\n3 NaN", "1 2x", "−1 2", "1 1e999",
                           "n/a 2\n3 4", "1.5,2\n,4", "1 2\n#DIV/0! 4", "１ 2\n3 4", "a 2x 1"}) {
    EXPECT_THROW(table(text), Error) << text;
  }
}

TEST(Format, AgreesWithPrintf) {
  for (const char* format :
       {"%g", "%.16g", "%12.4e", "%-9.2f|", "%+g", "% G", "%08.3f", "%#g", "%.0f", "%lg", "%.0g"}) {
    for (const double value : {0.0, -0.0, 1.0, -2.5, 1e-5, 100000.0, 123456789.0, 1e100, 0.1, HUGE_VAL}) {
      std::array<char, 200> expected{};
      std::snprintf(expected.data(), expected.size(), format, value);
      EXPECT_EQ(format_numbers(format, {&value, 1}), expected.data()) << format;
    }
  }
  EXPECT_EQ(format_numbers("%03d%% %i", std::vector{7.9, -2.0, 5.0}), "007% -2");
}

TEST(Format, RefusesAllButNumbers) {
  for (const char* format : {"%s", "%n", "%*g", "%", "%999999g", "%g%g"}) {
    EXPECT_THROW(format_numbers(format, std::vector{1.0}), Error) << format;
  }
}

}  // namespace
}  // namespace resona
