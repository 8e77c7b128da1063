#include <initializer_list>
#include <rklt/text/matrix_text.hpp>
#include <string>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

/// Every text below that is read stands for the same matrix, which is not symmetric.
void check_all_read(std::initializer_list<std::string> texts) {
  for (const std::string& text : texts) {
    INFO(text);
    CHECK(gap(rklt::parse_matrix(text), Eigen::Matrix2d{{1, 0.5}, {-2, 3}}) == 0);
  }
}

constexpr const char* latex_form = "\\begin{bmatrix}\n1 & 0.5 \\\\\n-2 & 3\n\\end{bmatrix}";
constexpr const char* doubled_latex_form = "\\begin{pmatrix}2 & 1 \\\\ -4 & 6 \\\\ \\end{pmatrix}";

}  // namespace

TEST_CASE("printed tables are read, with their labels and wrapped columns") {
  check_all_read({
      "R =\n\n   1.0e+03 *\n\n    0.0010    0.0005\n   -0.0020    0.0030\n",
      "A =\n\n  Column 1\n\n     1\n    -2\n\n  Column 2\n\n   0.5\n     3\n",
      "A =\n 1e-01 *\n Column 1:\n 10\n -20\n Column 2:\n 5\n 30\n>> ",
      "# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 1 0.5\n -2 3\n",
      "     [,1] [,2]\n[1,]    1  0.5\n[2,]   -2  3.0\n",
      "     [,1]\n[1,]    1\n[2,]   -2\n     [,2]\n[1,]  0.5\n[2,]  3.0\n",
      "  V1  V2\n1  1 0.5\n2 -2 3.0\n",
      "\"\",\"V1\",\"V2\"\n\"1\",1,0.5\n\"2\",-2,3\n",
      "\"\";\"1\";\"2\"\n\"1\";1;0,5\n\"2\";-2;3\n",
      "   0    1\n0  1  0.5\n1 -2  3.0\n",
      "   0    1\nk        \n0  1  0.5\n1 -2  3.0\n",
      "   0  \\\n0  1   \n1 -2   \n\n     1  \n0  0.5  \n1  3.0  \n",
      ",0,1\n0,1,0.5\n1,-2,3\n",
      "k,0,1\n0,1,0.5\n1,-2,3\n",
      "k,0,1\na,1,0.5\nb,-2,3\n",
      ",10,20\n10,1,0.5\n20,-2,3\n",
      "\ta\tb\ndc\t1\t0,5\nac\t-2\t3\n",
      "1,\"0,5\"\n-2,3\n",
      "row 1  1 0.5\nrow 2 -2 3\n",
      "Row 1: [1 0.5]\nRow 2: [-2 3]\n",
      "|   | a | b |\n|:--|--:|--:|\n| x | 1 | 0.5 |\n| y | -2 | 3 |\n",
      "2\u00D72 Matrix{Rational{Int64}}:\n  1//1  1//2\n -2//1  3//1\n",
  });
  // Under a title, a first column that counts is still part of a square.
  for (const char* text : {"My matrix\n1 0 0\n2 1 0\n3 0 1", ",a,b,c\n,1,0,0\n,2,1,0\n,3,0,1"})
    CHECK(gap(rklt::parse_matrix(text), Eigen::Matrix3d{{1, 0, 0}, {2, 1, 0}, {3, 0, 1}}) == 0);
}

TEST_CASE("the literals of programming languages are read") {
  check_all_read({
      "/* 1 2\n3 4 */\nfloat t[2][2] = {\n {1.0f, .5f}, /* a */\n {-2L, 3u}, // 1\n}; // Inverse",
      "Eigen::Matrix2d t{{1, 0.5}, {-2, 3}};",
      "double[][] t = new double[][] {{1, 0.5}, {-2, 3}};",
      " 1.0D+00  5.0D-01\n-2.0D+00  3.0D+00",
      "Float32[1.0f0 5.0f-1; -2 3]",
      "(* a *) T = {{1., 5.*^-1}, {-2.`16., Sqrt[9]}} // MatrixForm",
      "[[np.int64(1), np.float64(0.5)], [Fraction(-4, 2), tensor(3.)]]",
      "[array([1. , 0.5]), array([-2.,  3.])]",
      "import numpy as np\nN = 2\nT = np.array([[1, .5], [-2, 3]]).astype('f4')\nprint(T)",
      "tensor([[1., .5],\n [-2., 3.]], device='cuda:0',\n grad_fn=<MmBackward0>)",
      "tf.Tensor(\n[[1. 0.5]\n [-2. 3.]], shape=(2, 2), dtype=float32)",
      "{\n \"name\": \"x\",\n \"T\": [\n  [1, 0.5],\n  [-2, 3]\n ],\n \"rho\": 0.9\n}",
      "rbind(c(1, 0.5),\n      c(-2, 3))",
      "%{\n9 9\n%}\nT = double([1 0.5; -2 3]) % 2 rows",
  });
}

TEST_CASE("a list fills a matrix in the order of its language") {
  check_all_read({
      "A <- matrix(c(1, -2,\n 0.5, 3), nrow = 2)",
      "A <- matrix(c(1, 0.5, -2, 3), 2, 2, byrow = TRUE)",
      "structure(c(1, -2, 0.5, 3), dim = c(2L, 2L), dimnames = list(c(\"a\", \"b\"), NULL))",
      "reshape([1 -2 .5 3], 2, [])",
      "real :: t(2,2) = reshape([1.0_dp, -2d0, & ! a column\n 0.5_8, 3.], shape(t))",
      "T = RESHAPE((/ 1., .5, &\n & -2., 3. /), (/2,2/), ORDER=(/2,1/))",
      "np.array([1, 0.5, -2, 3]).reshape((2, -1))",
  });
}

TEST_CASE("LaTeX is read") {
  const std::string matrix = latex_form;
  const std::string table =
      "\\begin{table}[h]\n\\caption{T (2x2)}\n\\begin{tabular}{lrr}\n\\toprule\n{} & 0 & 1 \\\\\n"
      "0 & $1$ & $0.5$ \\\\ \\hline\n1 & $-2$ & $3$ \\\\\n\\end{tabular}\n\\end{table}";
  check_all_read({
      R"(\left[\begin{array}{rr}1 & \frac{1}{2}\\[2pt]- \frac42 & \phantom{-}3\end{array}\right])",
      "The matrix is $" + matrix + "_{2 \\times 2}$ as we know",
      "\\begin{align}\nT &= " + matrix + " \\\\\n\\end{align}",
      table,
      "1 & 0.5 \\\\%\n-2 & 3%",
  });
}

TEST_CASE("scalar factors are applied") {
  const std::string doubled = doubled_latex_form;
  check_all_read({
      "T = 1/2*[2 1; -4 6];",
      "T = -[2 1; -4 6] ./ -2",
      "T = 1/sqrt(4) * ...\n [2 1; -4 6]",
      "T = 2^-1 * (4 * [2 1; -4 6] / (1 + 3))",
      "T = [49 24.5; -98 147] / 49",
      "0.5[2 1; -4 6]",
      "\u00BD \u00D7 [2 1; -4 6]",
      "np.array([[2, 1], [-4, 6]], dtype=int) / np.sqrt(4)",
      "2 1\n-4 6\n* 0.5",
      "T = \\frac{1}{2}\n" + doubled,
      "\\[ T = \\frac{1}{\\sqrt{4}} \\cdot " + doubled + ". \\]",
      "\\begin{equation}\n\\mathbf{T}_2 =\n0.5\n" + doubled + "\\label{t}\n\\end{equation}",
  });
}

TEST_CASE("titles and captions are passed over") {
  for (const char* title : {"Table 1: T4 (rho = 0.9)",
                            "*** Title ***",
                            "=====",
                            "8x8",
                            "8\u00D78",
                            "8*8",
                            "2024/01/02",
                            "rho = 0.9",
                            "N=8",
                            "Transform matrix -",
                            "C++",
                            "Source: http://a.b/c",
                            "[1] A book, 2019",
                            "Range [0, 255]",
                            "1) My matrix",
                            "\u884C\u5217",
                            "Loading...",
                            "HEVC, scaled by 64",
                            "* rounded to 4 places",
                            "Inverse",
                            "x2",
                            "```",
                            "/data/t.txt",
                            "Size 2\nVersion 3",
                            "T is orthogonal, and T's rows are not.",
                            "Figure 1: the matrix T.",
                            "disp(T)"}) {
    for (const char* matrix :
         {"1 0.5\n-2 3", "T = [1 0.5; -2 3];", "[[1, 0.5], [-2, 3]]", latex_form})
      check_all_read({std::string(title).append("\n").append(matrix),
                      std::string(matrix).append("\n").append(title)});
  }
}

TEST_CASE("what could change the matrix is refused with its line and its name") {
  const std::string latex = latex_form;
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {"T = inv([1 2; 3 4]);", "line 1: 'inv'"},
           {"T = np.sign(\n[[1, 2], [3, 4]]\n)", "line 1: 'np.sign'"},
           {"T = np.transpose([[1, 2], [3, 4]])", "line 1: 'np.transpose'"},
           {"T = diag([1 2]) * ...\n [1 2; 3 4];", "line 1: 'diag'"},
           {"T = D(1,:) * [1 2; 3 4]", "line 1: 'D'"},
           {"inv(a=[[1, 2], [3, 4]])", "line 1: 'inv('"},
           {"T *= [1 2; 3 4]", "line 1: '*='"},
           {"2 - [1 2; 3 4]", "line 1: '-'"},
           {"[1 2; 3 4] * 2 + 1", "line 1: '+ 1'"},
           {"np.array([[1, 2], [3, 4]]) // 2", "line 1: '// 2'"},
           {"np.array([[1, 2], [3, 4]], dtype=bool)", "line 1: 'bool'"},
           {"{{1, 2}, {3, 4}} // N // Inverse", "line 1: '// Inverse'"},
           {"Transpose@\n{{1, 2}, {3, 4}}", "line 1: 'Transpose'"},
           {"{{1, 2}, {3, 4}}\nTranspose[%]", "line 2: 'Transpose[%]'"},
           {"rbind(c(1, 2), c(3, 4)) %*% D", "line 1: '%*% D'"},
           {"cbind(\nc(1, 2),\nc(3, 4)\n)", "line 1: 'cbind'"},
           {"matrix(c(1, 2,\n3, 4))", "line 1: 'matrix'"},
           {"reshape([1 2\n3 4], 2, 2)", "line 1: 'reshape'"},
           {"reshape([1, 2, 3, 4], (2, 2))", "line 1: 'reshape'"},
           {"np.array([1, 2, 3, 4]).reshape(2, 2, order='F')", "line 1: 'order="},
           {"data t / &\n1, 2, &\n3, 4 &\n/", "line 1: 'data'"},
           {"pd.DataFrame({\n\"a\": [1, 2],\n\"b\": [3, 4]\n})", "line 1: 'pd.DataFrame'"},
           {"T = [1 2; 3 4];\n\nT(1,:) = -T(1,:);", "line 3: 'T(1,:) = -T(1,:)'"},
           {"A = [1 2; 3 4]; T = inv(A)", "line 1: 'T = inv(A)'"},
           {"1 2\n3 4\nT = T'", "line 3: 'T = T''"},
           {"1 2\n3 4\ndivided by 8", "line 3: 'divided by 8'"},
           {"(\u00D710^3)\n1 2\n3 4", "line 1: '( x 10^3)'"},
           {"1e3 *\na b\n1 2\n3 4", "line 1: '1e3 *'"},
           {"[1 2; 3 4]\u1D40", "line 1: '^T'"},
           {R"({"matrix": [[1, 2], [3, 4]] * D})", "line 1: '* D'"},
           {"{\"matrix\": [[1, 2], [3, 4]],\n\"scale\": 8}", "line 2: '\"scale\": 8"},
           {latex + "^\\top", "line 4: '^\\top'"},
           {latex + "\n^{-1}", "line 5: '^{-1}'"},
           {"T = D\n" + latex, "line 1: 'D'"},
           {"$\\rho$ = 0.9\n" + latex, "line 1: '0.9'"},
           {"T = 2\n" + latex, "line 1: '2'"},
           {"$$\n" + latex + "\nD\n$$", "line 6: 'D'"},
           {"\\left\\lfloor\n" + latex + "\n\\right\\rfloor", "line 1: '\\left\\lfloor'"}}) {
    const std::string& bytes = text;
    INFO(bytes);
    RKLT_CHECK_ERROR(words, rklt::parse_matrix(bytes));
    RKLT_CHECK_ERROR("could change the matrix", rklt::parse_matrix(bytes));
  }
}
