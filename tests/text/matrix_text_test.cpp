#include <rklt/design.hpp>
#include <string>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

std::string utf16(std::u16string_view text, bool little) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(little ? unit : unit >> 8U);
    bytes += static_cast<char>(little ? unit >> 8U : unit);
  }
  return bytes;
}

template <std::size_t N>
std::string any_of(Draw& draw, const std::array<const char*, N>& choices) {
  return choices[static_cast<std::size_t>(draw.between(0, N - 1))];
}

std::string typed_somehow(const Eigen::MatrixXi& matrix, Draw& draw) {
  const std::string between = any_of(draw, std::array{" ", ",", ", ", "\t", "  ", ";"});
  const std::string newline = any_of(draw, std::array{"\n", "\r\n", "\r", "\n\n", " # note\n"});
  const bool brackets = between != ";" && draw.between(0, 1) == 1;
  std::string text =
      any_of(draw, std::array{"", "\xEF\xBB\xBF", "My 8-point transform\n", "% 1 2 3\n"});
  text += brackets ? "[" : "";
  for (const auto& row : matrix.rowwise()) {
    text += brackets ? "[" : "";
    for (Eigen::Index j = 0; j < row.size(); ++j) {
      text += j > 0 ? between : "";
      text += row[j] < 0 ? any_of(draw, std::array{"-", "\u2212"}) : "";
      text +=
          std::to_string(std::abs(row[j])) + any_of(draw, std::array{"", ".0", ".", "/1", "e0"});
    }
    text += (brackets ? "]," : "") + newline;
  }
  return text + (brackets ? "]" : "");
}

}  // namespace

TEST_CASE("a matrix is read as people write it") {
  for (const std::string& text : std::vector<std::string>{
           "1 0.5\n-2 3", "T = [1 1/2; -2 3];", "[1, ...\n .5\n -2, 3]", "1;0,5\n-2;3\n",
           "1\t0,5\n-2\t3", "T = np.array([[1, 0.5],\n [-2, 3]], dtype=float)",
           "[[ 1.   0.5]\n [-2.   3. ]]", "int t[2][2] = {{1, 0.5}, {-2, 3}};",
           "1 & 1/2 \\\\\n-2 & 3 \\\\", "a,b\n\"1\",\"0.5\"\n\"-2\",\"3\"\nSource: us",
           "1\u00A0\u00BD\n\u20132 \uFF13", "1 .5\n\2262 3",
           utf16(u"\uFEFF1 0.5\r\n\u22122 3", true), utf16(u"1 0.5\n-2 3", false),
           R"([{"shifts": 1, "matrix": [[1, 0.5], [-2, 3]]}])",
           "Matrix;Shifts;Note\n\"1 0.5; -2 3\";1,5;x\n", "rho_end,matrix\n1,\"1 0.5; -2 3\"\n"}) {
    INFO(text);
    CHECK(gap(rklt::parse_matrix(text), Eigen::Matrix2d{{1, 0.5}, {-2, 3}}) == 0);
  }
  CHECK(rklt::parse_matrix("shifts,matrix\n0,4\n0,5\n", 2)(0, 0) == 5);
}

TEST_CASE("any matrix survives any mix of styles") {
  Draw draw(10);
  for (int trial = 0; trial < 300; ++trial) {
    const int size = draw.between(2, 6);
    Eigen::MatrixXi matrix = random_matrix(draw, size, size, -9, 9);
    matrix.diagonal().array() += 60;
    const std::string text = typed_somehow(matrix, draw);
    INFO(text);
    CHECK(gap(rklt::parse_matrix(text), matrix) == 0);
  }
}

TEST_CASE("a text that is no matrix gets its line and the cause") {
  std::string wide;
  for (int k = 0; k < 1025; ++k) wide += "1 ";
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {"", "no row of numbers"},
           {"1 2\n\n3", "line 3: the row has 1 entries, but the row on line 1 has 2"},
           {"1 2 3\n4 5 6", "must be square"},
           {"1 2 3\n2 4 6\n0 0 1", "line 2: the matrix is singular; its row 2 is a combination"},
           {"1 2\n0 0", "its row 2 is zero"},
           {"1 2 3\n4 x 6\n7 8 0", "line 2: 'x' is not a number"},
           {"1 1/0\n3 4", "'1/0' is not a number"},
           {"1,,2\n3,4,5\n1,1,1", "line 1: entry 2 is empty"},
           {"1;1,234\n3;4", "line 1: '1,234' is ambiguous"},
           {"1;1,2,3\n3;4", "separators are mixed"},
           {"[[1, 2], [3, 4]", "not closed"},
           {"1 2]\n3 4", "not opened"},
           {"[1 2\n3 4\n]'", "line 3"},
           {"shifts,matrix\n0,4\n0,5", "line 3: a second matrix begins"},
           {std::string("1 2\n3\0 4", 8), "line 2: this is not a text file"},
           {"\xFF\xFE"
            "1",
            "cut off"},
           {wide, "the limit is 1024"}}) {
    const std::string& bytes = text;
    RKLT_CHECK_ERROR(words, rklt::parse_matrix(bytes));
  }
  RKLT_CHECK_ERROR("pick = 2", rklt::parse_matrix("1", 2));
}
