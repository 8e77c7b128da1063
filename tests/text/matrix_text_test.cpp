#include <rklt/text/matrix_text.hpp>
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

std::string repeated(const std::string& part, int count) {
  std::string text;
  while (count-- > 0) text += part;
  return text;
}

}  // namespace

TEST_CASE("a matrix is read as people write it") {
  for (const std::string& text :
       std::vector<std::string>{"1 0.5\n-2 3",
                                "1,0.5\n-2,(+3)",
                                "(1,0.5),(-2,3)",
                                "[[1, 0.5], [-2, (3)]]",
                                repeated("sqrt(", 16) + "1" + repeated(")", 16) + " 0.5\n-2 3",
                                "T = [1 1/2; -2 3];",
                                "[1, ...\n .5\n -2, 3]",
                                "1;0,5\n-2;3\n",
                                "1\t0,5\n-2\t3",
                                "T = np.array([[1, 0.5],\n [-2, 3]], dtype=float)",
                                "[[ 1.   0.5]\n [-2.   3. ]]",
                                "int t[2][2] = {{1, 0.5}, {-2, 3}};",
                                "1 & 1/2 \\\\\n-2 & 3 \\\\",
                                "a,b\n\"1\",\"0.5\"\n\"-2\",\"3\"\nSource: us",
                                "1\u00A0\u00BD\n\u20132 \uFF13",
                                "1 .5\n\2262 3",
                                utf16(u"\uFEFF1 0.5\r\n\u22122 3", true),
                                utf16(u"1 0.5\n-2 3", false),
                                R"([{"shifts": 1, "matrix": [[1, 0.5], [-2, 3]]}])",
                                "Matrix;Shifts;Note\n\"1 0.5; -2 3\";1,5;x\n",
                                "rho_end,matrix\n1,\"1 0.5; -2 3\"\n"}) {
    INFO(text);
    CHECK(gap(rklt::parse_matrix(text), Eigen::Matrix2d{{1, 0.5}, {-2, 3}}) == 0);
  }
  CHECK(rklt::parse_matrix("shifts,matrix\n0,4\n0,5\n", 2)(0, 0) == 5);
}

TEST_CASE("a text that is no matrix gets its line and the cause") {
  const std::string wide = repeated("1 ", 1025);
  const std::string deep = repeated("sqrt(", 17) + "1" + repeated(")", 17);
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {"", "no row of numbers"},
           {"1 2\n\n3", "line 3: the row has 1 entries, but the row on line 1 has 2"},
           {"1 2 3\n4 5 6", "must be square"},
           {"1 2 3\n2 4 6\n0 0 1", "line 2: the matrix is singular; its row 2 is a combination"},
           {"1 2\n0 0", "its row 2 is zero"},
           {"1 2 3\n4 x 6\n7 8 0", "line 2: 'x' is not a number"},
           {"1 1/0\n3 4", "'1/0' is not a number"},
           {"1,,2\n3,4,5\n1,1,1", "line 1: entry 2 is empty"},
           {"1,\n3,4", "line 1: entry 2 is empty"},
           {"0,1,\n0,5,6\n1,7,8", "line 1: entry 3 is empty"},
           {"1\t2\n\n\n\n\t4", "line 5: entry 1 is empty"},
           {",a,b\nr,1,\ns,3,4", "line 2: entry 3 is empty"},
           {",2\n3,4", "its first cell is empty"},
           {"1;2;\n3;4;\n5;6;", "column 3 is empty"},
           {",1,2\n,3,4\n,5,6", "column 1 is empty"},
           {"0.8,0.6\n0.6,(0.8)", "line 2: '(0.8)' is in brackets"},
           {"(0.8),(0.6)\n(0.6),(0.8)", "line 1: '(0.8)' is in brackets"},
           {"0,8;0,6\n0,6;(0,8)", "line 2: '(0,8)' is in brackets"},
           {"1,1,1\n1,(1),0\n1,1,(2)", "line 2: '(1)' is in brackets"},
           {"dc,0.8,0.6\nac,0.6,(0.8)", "line 2: '(0.8)' is in brackets"},
           {deep + " 2\n3 4", "line 1: 'sqrt' nests brackets deeper than the limit of 16"},
           {"[1 2; 3 " + deep + "]", "the limit of 16"},
           {deep + " * [1 2; 3 4]", "the limit of 16"},
           {"[1 2; 3 4] / " + deep, "the limit of 16"},
           {repeated("1\n", 1026), "line 1026: there are too many rows; the matrix must be square"},
           {"[" + repeated("1,", 3'200'000) + "]", "too many entries"},
           {"1;1,234\n3;4", "line 1: '1,234' is ambiguous"},
           {"\"1,250.5\",600\n600,\"1,250.5\"", "line 1: '1,250.5' has a thousands separator"},
           {"2,1\n1,\"-1,250,000\"", "line 2: '-1,250,000' has a thousands separator"},
           {"\"1,250\",600\n600,\"1,250\"", "without a thousands separator"},
           {"1,250.5\t600\n600\t1,250.5", "thousands separator"},
           {"1.250,5;600\n600;1.250,5", "thousands separator"},
           {"1;1,2,3\n3;4", "separators are mixed"},
           {"[[1, 2], [3, 4]", "not closed"},
           {"1 2]\n3 4", "not opened"},
           {"[1 2\n3 4\n]'", "line 3"},
           {"shifts,matrix\n0,4\n0,5", "line 3: a second matrix begins"},
           {std::string("1 2\n3\0 4", 8), "line 2: this is not a text file"},
           {"\xFF\xFE"
            "1",
            "cut off"},
           {"#DIV/0!,1,1\n1,2,3\n2,1,1", "line 1: '#DIV/0!' is not a number"},
           {"1,2\n3,#N/A", "line 2: '#N/A' is not a number"},
           {"1 1.#INF\n3 1.#INF", "'1.#INF' is not a number"},
           {"1 2%\n3 4%", "'2%' is not a number"},
           {"1 2i\n3 4", "line 1: '2i' is not a number"},
           {"[[1, 2],\n [3, x]]", "line 2: 'x' is not a number"},
           {"[1 - 2; 3 - 4]", "'-' is not a number"},
           {"NaN 1 2\nNaN 3 4", "'NaN' is not a number"},
           {"0,1\n1,2\n3,4", "if the first row holds labels"},
           {"5 7\n3 4 5\n6 7 8", "if the first row holds labels"},
           {"0,1,2\n1,3,4", "if the first column holds labels"},
           {",a,b\n1,5,2\n2,3,4\n3,1,1", "3 rows of 2 entries"},
           {",a,b,c\n1,5,2,\n2,3,4,\n3,1,1,", "3 rows of 2 entries"},
           {"The front, in dB: 2 designs\n1 8\n2 10", "holds no matrix"},
           {"T(:,1) = [1 2]\nT(:,2) = [3 4]", "must be square"},
           {"A = [1 2; 3 4];\nB = [5 6; 7 8]'", "line 2"},
           {"A = [1 2; 3 4]; B = [5 6; 7 8]", "a second matrix begins"},
           {"2\n[1 2; 3 4]", "line 1: '2' stands outside the matrix"},
           {"np.array([[1, 2], [3, 4]]", "not closed"},
           {"Columns 1 and 2:\n1 2\n3 4\n5 7\nColumn 4:\n1\n2\n3", "line 5: column 4 begins here"},
           {"Columns 1 and 2:\n1 2\n3 4\n5 7\nColumn 3:\n1\n2", "must have 3 rows of 1"},
           {"# name: S\n# type: sparse matrix\n1 1 1\n2 1 -2\n1 2 5", "line 2: '# type: sparse"},
           {"%%MatrixMarket matrix coordinate\n2 2 2\n1 1 1\n2 2 3", "not stored row by row"},
           {"matrix(c(1, 2, 3, 4), 1)", "the shape '1' is not 2 by 2"},
           {"reshape([1 2 3], 2, 2)", "3 entries do not fill a square"},
           {"np.array([[1, 0.5], [3, 4]], dtype=int)", "'int' would change the entry 0.5"},
           {"uint8([1 2; -3 4])", "'uint8' would change the entry -3"},
           {"int8([1 2; 3 4]) / 2", "'int8' would change the entry 0.5"},
           {"1e300 * [1e300 1; 2 3]", "too large"},
           {std::string(300, '-') + "[1 2; 3 4]", "the formula is too long"},
           {wide, "the limit is 1024"}}) {
    const std::string& bytes = text;
    RKLT_CHECK_ERROR(words, rklt::parse_matrix(bytes));
  }
  RKLT_CHECK_ERROR("pick = 2", rklt::parse_matrix("1", 2));
}
