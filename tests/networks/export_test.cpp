// The exported code is compiled, simulated and synthesised in system/test_export.py.
#include <rklt/design.hpp>
#include <string>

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
