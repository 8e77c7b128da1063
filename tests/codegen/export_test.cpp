// The exported code is compiled, simulated and synthesised in system/test_export*.py.
#include <fstream>
#include <rklt/design.hpp>
#include <string>
#include <vector>

#include "support/catch.hpp"

namespace {

bool holds(const std::string& text, const char* part) {
  return text.find(part) != std::string::npos;
}

}  // namespace

TEST_CASE("exported code has the documented interface") {
  const auto network = rklt::AdderNetwork::of<rklt::T4>();
  CHECK(
      holds(rklt::export_c(network, "t4"), "void t4_forward(const int32_t x[8], int32_t y[8]) {"));
  CHECK(holds(rklt::export_c(network, "t4"), "if x fits 29 signed bits"));
  CHECK(holds(rklt::export_cpp(network, "Mine"), "struct Mine : rklt::FastTransform<MineNetwork>"));
  const std::string plain = rklt::export_verilog(network, "t4");
  CHECK(holds(plain, "output wire signed [10:0] y0,"));
  CHECK(holds(plain, "output wire signed [9:0] y2,"));
  CHECK_FALSE((holds(plain, "clk") || holds(plain, "t4_test")));
  const std::string clocked = rklt::export_verilog(network, "t4", {12, true, true});
  CHECK(holds(clocked, "input wire signed [11:0] x7,"));
  CHECK(holds(clocked, "after 3 rising edges"));
  CHECK(holds(clocked, "module t4_test;"));
}

TEST_CASE("a name is refused only in the languages where it cannot compile") {
  const auto network = rklt::AdderNetwork::of<rklt::T4>();
  for (const char* name :
       {"int32_t", "uint_fast8_t", "INT64_MAX", "SIZE_MAX", "ptrdiff_t", "FILE", "EOF", "EDOM",
        "errno", "RKLT_INLINE", "Eigen", "rklt", "std", "main", "linux", "_Bool"}) {
    RKLT_CHECK_ERROR("reserved", rklt::export_cpp(network, name));
    CHECK_NOTHROW(rklt::export_c(network, name) + rklt::export_verilog(network, name));
  }
  for (const char* name : {"dct8_t", "int7_t", "DCT_MAX", "RKLT_T4", "EVC", "_t4", "a__b", "steps",
                           "EXACT", "E8", "INTRA_MAX", "INT8_DCT"})
    CHECK_NOTHROW(rklt::export_cpp(network, name));
  RKLT_CHECK_ERROR("reserved",
                   rklt::export_lifting_cpp(rklt::LiftingNetwork::of<rklt::L22>(), "steps"));
  for (const char* name : {"final", "string", "sequence", "always_ff"})
    RKLT_CHECK_ERROR("reserved", rklt::export_verilog(network, name));
  for (const char* name : {"x0", "y7", "clk"})
    RKLT_CHECK_ERROR("a port", rklt::export_verilog(network, name, {8, true}));
  CHECK_NOTHROW(rklt::export_verilog(network, "clk"));
}

TEST_CASE("a C++ type cannot be named after a member of its own, or a type or limit of <cstdint>") {
  const auto network = rklt::AdderNetwork::of<rklt::T4>();
  std::vector<std::string> names{"forward", "transposed", "inverse",    "unscaled_inverse",
                                 "matrix",  "size",       "orthogonal", "bit_growth"};
  for (const std::string bits : {"8", "16", "32", "64"}) {
    for (const char* type : {"int", "uint", "int_fast", "uint_fast", "int_least", "uint_least"})
      names.push_back(type + bits + "_t");
    for (const char* type : {"INT", "UINT", "INT_FAST", "UINT_FAST", "INT_LEAST", "UINT_LEAST"}) {
      for (const char* limit : {"_MIN", "_MAX", "_WIDTH"}) names.push_back(type + bits + limit);
    }
  }
  for (const std::string& name : names) {
    INFO(name);
    RKLT_CHECK_ERROR("reserved", rklt::export_cpp(network, name));
  }
}

TEST_CASE("a C++ type cannot be named after one of rklt's macros") {
  const auto network = rklt::AdderNetwork::of<rklt::T4>();
  for (const std::string header :
       {"support/compiler.hpp", "support/version.hpp", "simd/avx2.hpp", "simd/avx512.hpp"}) {
    std::ifstream source(RKLT_TEST_DATA "/../../include/rklt/" + header);
    int macros = 0;
    for (std::string word; source >> word;) {
      if (word != "#define" || !(source >> word)) continue;
      ++macros;
      INFO(word);
      RKLT_CHECK_ERROR("reserved", rklt::export_cpp(network, word.substr(0, word.find('('))));
    }
    CHECK(macros > 0);
  }
}

TEST_CASE("an input that no output needs is marked as unused") {
  const rklt::AdderNetwork network(Eigen::Matrix2i{{0, 1}, {0, 0}});
  CHECK(holds(rklt::export_verilog(network, "t", {8, true}), "wire unused = &{1'b0, clk, x0};"));
}

TEST_CASE("lifting steps that outgrow the words of a language are refused") {
  std::vector<rklt::LiftingStep> steps;
  steps.reserve(200);
  for (int k = 0; k < 200; ++k) steps.push_back({k % 2, 1 - k % 2, 16384});
  const rklt::LiftingNetwork network(steps, {0, 1});
  RKLT_CHECK_ERROR("bit growth", rklt::export_lifting_c(network, "t"));
  RKLT_CHECK_ERROR("bit growth", rklt::export_lifting_cpp(network, "t"));
  RKLT_CHECK_ERROR("bit growth", rklt::export_lifting_verilog(network, "t"));
}

TEST_CASE("a name that is no identifier is refused") {
  const auto network = rklt::AdderNetwork::of<rklt::B24>();
  for (const char* name : {"", "4t", "a b", "a-b", "x;}", "é", "__x", "int"}) {
    RKLT_CHECK_ERROR("not a valid identifier", rklt::export_c(network, name));
    RKLT_CHECK_ERROR("not a valid identifier", rklt::export_cpp(network, name));
    RKLT_CHECK_ERROR("not a valid identifier", rklt::export_verilog(network, name));
  }
  RKLT_CHECK_ERROR("reserved", rklt::export_verilog(network, "module"));
  RKLT_CHECK_ERROR("reserved", rklt::export_cpp(network, "forward"));
  RKLT_CHECK_ERROR("input_width = 33", rklt::export_verilog(network, "t", {33}));
}

TEST_CASE("a block of a singular matrix has no inverse and no quantiser") {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Identity(8, 8);
  matrix.row(7) = matrix.row(6);
  const rklt::NamedTransform transform{"flat", matrix};
  const rklt::BlockSource source = rklt::export_block(transform, rklt::SourceLanguage::c, "flat");
  CHECK(source.why_no_inverse == "the matrix is singular");
  CHECK((holds(source.text, "flat_forward_block") && !holds(source.text, "flat_inverse_block")));
  RKLT_CHECK_ERROR("has an inverse", rklt::export_block(transform, rklt::SourceLanguage::c, "flat",
                                                        {rklt::jpeg_steps(50)}));
}
