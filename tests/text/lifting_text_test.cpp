#include <rklt/text/lifting_text.hpp>
#include <string>
#include <vector>

#include "support/catch.hpp"

namespace {

std::string haar_json(const std::string& steps, const std::string& outputs = "[1,0]",
                      const std::string& matrix = "[[0.5,0.5],[1,-1]]") {
  return R"({"matrix":)" + matrix + ",\n" + R"("steps":)" + steps + R"(,"outputs":)" + outputs +
         "}";
}

const std::string haar_steps = "[[0,1,-1],[1,0,0.5]]";

}  // namespace

TEST_CASE("lifting steps are read from each format") {
  const std::string text = GENERATE(
      haar_json(haar_steps), haar_json(haar_steps, "[1,0]", "[[3,3],[0.25,-0.25]]"),
      std::string(
          "{\"outputs\": [\n 1,\n 0\n],\n\"steps\": [\n[\n0,\n1,\n-1.0\n],\n[1, 0, 5e-1]]}"),
      std::string("0.5 0.5\r\n1 -1\r\n# \"steps\": [\r\n# [0,1,-1],\r\n# [1,0,0.5]]\r\n# "
                  "\"outputs\": [1,0]"),
      std::string("outputs;shifts;steps;matrix\n\"1; 0\";1;\"0 1 -1; 1 0 0.5\";\"1 1; 1 -1\"\n"));
  INFO(text);
  const auto network = rklt::parse_lifting(text);
  REQUIRE(network);
  CHECK(network->matrix() == Eigen::Matrix2d{{0.5, 0.5}, {1, -1}});
  CHECK(network->outputs() == std::vector{1, 0});
}

TEST_CASE("a text may hold no lifting network, one of no steps, or several") {
  CHECK_FALSE(rklt::parse_lifting("1 1\n1 -1"));
  CHECK_FALSE(rklt::parse_lifting(R"([{"matrix":[[1]]},{"matrix":[[2]]}])", 2));
  CHECK(rklt::parse_lifting("shifts,matrix,steps,outputs\n0,\"1.0\",\"\",\"0\"")->additions() == 0);
  const std::string two = "[" + haar_json("[]", "[0]", "[[1]]") + "," + haar_json(haar_steps) + "]";
  CHECK(rklt::parse_lifting(two, 1)->additions() == 0);
  CHECK(rklt::parse_lifting(two, 2)->additions() == 2);
  RKLT_CHECK_ERROR("line 3: a second design begins", rklt::parse_lifting(two));
  RKLT_CHECK_ERROR("pick = 3", rklt::parse_lifting(two, 3));
  RKLT_CHECK_ERROR("there are 2, 1 and 1",
                   rklt::parse_lifting(R"([{"matrix":[[1]]},)" + haar_json(haar_steps) + "]", 1));
}

TEST_CASE("bad lifting steps are refused with the cause") {
  const auto refusal = [](const std::string& text, const char* words) {
    RKLT_CHECK_ERROR(words, rklt::parse_lifting(text));
  };
  refusal(haar_json("[[0,1,-1],[1,0,0.25]]"), "disagree with the matrix: its row 1");
  refusal(haar_json(haar_steps, "[0,1]"), "disagree with the matrix: its row 1");
  refusal(haar_json(haar_steps, "[1,0]", "[[1,1],[-1,1]]"), "its row 2 is no positive multiple");
  refusal(haar_json(haar_steps, "[1,0,2]"), "they have 3 outputs, and it has 2 rows");
  refusal("1 0\n0 1\n# \"steps\": [[0,1,1]]\n# \"outputs\": [0,1]", "disagree");
  refusal(haar_json("[[0,1,-1],[1,0,0.3]]"), "the step [1, 0, 0.3]");
  refusal(haar_json("[[0,0,1]]"), "the step [0, 0, 1]");
  refusal(haar_json("[[0,2,1]]"), "the step [0, 2, 1]");
  refusal(haar_json("[[0,1e99,1]]"), "line 2: a signal is a whole number");
  refusal(haar_json("[[0.5,1,1]]"), "but 0.5 is not");
  refusal(haar_json("[[0,1,-1],[1,0]]"), "step 2 has 2 entries");
  refusal(haar_json("null"), "the steps must be numbers");
  refusal(haar_json(haar_steps, "[1,1]"), "signal 0 is missing");
  refusal(haar_json(haar_steps, "[]"), "the number of outputs = 0");
  refusal(R"({"matrix":[[1]],"steps":[]})", "there are 1, 1 and 0");
  refusal(R"({"outputs":[1,0],"steps":[[0,1,-1],[1,0)", "cut off");
}
