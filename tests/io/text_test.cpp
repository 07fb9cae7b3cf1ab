#include <gtest/gtest.h>

#include <cmath>

#include "io/csv.hpp"
#include "io/report.hpp"
#include "io/run.hpp"

namespace morphorod::io {
namespace {

using namespace std::string_literals;

TEST(Json, KeepsOrderAndEveryDigit) {
  Json json;
  json["planes"]["xz"] = Json::object({{"growth", 0.1 + 0.2}, {"stable", false}});
  json["points"] = Json::array();
  json["pairs"].push_back(Json::numbers({1e-300, NAN, INFINITY}));
  EXPECT_EQ(json.dump(), R"({"planes": {"xz": {"growth": 0.30000000000000004, "stable": false}}, )"
                         R"("points": [], "pairs": [[1e-300, null, null]]})");
}

TEST(Json, EscapesTextAndMendsBadBytes) {
  EXPECT_EQ(Json("a\"b\\c\n\x01 λ€😀").dump(), R"("a\"b\\c\u000a\u0001 λ€😀")");
  EXPECT_EQ(Json("caf\xE9 \xED\xA0\x80 \xCE").dump(), R"("caf\ufffd \ufffd\ufffd\ufffd \ufffd")");
}

TEST(Csv, TextStaysText) {
  const Row row{{"a,b", "=1+1"s}, {"c", " @x"s},  {"d", "say \"no\"\n"s}, {"e", -1.5},
                {"f", NAN},       {"g", "-2+3"s}, {"h", "x-z"s},          {"i", true}};
  EXPECT_EQ(csv_heading(row), "\"a,b\",c,d,e,f,g,h,i\n");
  EXPECT_EQ(csv_line(row), "'=1+1,' @x,\"say \"\"no\"\"\n\",-1.5,,'-2+3,x-z,true\n");
}

TEST(Report, AlignsColumns) {
  const Table table{{{"type", "pitchfork"s}, {"chi", 95.77331234}, {"error", 1.234e-4}},
                    {{"type", "none"s}, {"chi", NAN}, {"error", NAN}}};
  EXPECT_EQ(format_table(table),
            "  type            chi    error\n"
            "  pitchfork  95.77331  1.2e-04\n"
            "  none              -        -\n");
}

TEST(Differences, NameTheValueThatChangedInsideAGrid) {
  RunHeader before{"map", {}, 3, {}};
  before.inputs.groups["axes"].arrays["xi"] = {{7}, {1, 2, 3, 4, 5, 6, 7}};
  RunHeader now = before;
  EXPECT_TRUE(differences(before, now).empty());
  now.inputs.groups["axes"].arrays["xi"].values[2] = 3.5;
  now.inputs.groups["axes"].arrays["eta"] = {{2}, {1, 0.9}};
  EXPECT_EQ(differences(before, now), (std::vector{"axes/eta was not given, and is now 1,0.9"s,
                                                   "value 3 of axes/xi was 3, and is now 3.5"s}));
}

}  // namespace
}  // namespace morphorod::io
