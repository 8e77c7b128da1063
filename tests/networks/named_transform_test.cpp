#include <rklt/rklt.hpp>
#include <variant>

#include "support/catch.hpp"
#include "support/eigen.hpp"

TEST_CASE("an entry of the catalogue carries its network and its cost") {
  const rklt::NamedTransform lifted = rklt::find_transform("l30");
  REQUIRE(std::holds_alternative<rklt::LiftingNetwork>(lifted.network));
  CHECK(rklt::cost_of(lifted).additions == 30);
  CHECK(rklt::cost_of(lifted).shifts == 21);
  CHECK(rklt::cost_of(rklt::find_transform("T2")).additions == 23);

  const rklt::NamedTransform walsh = rklt::find_transform("wht", 16);
  CHECK(std::holds_alternative<std::monostate>(walsh.network));
  CHECK(rklt::cost_of(walsh).additions == 16 * 4);
  CHECK(rklt::cost_of(walsh).multiplications == 0);

  const rklt::NamedTransform dense = rklt::find_transform("dct", 6);
  CHECK(std::holds_alternative<std::monostate>(rklt::network_of(dense)));
  CHECK(rklt::cost_of(dense).additions == 30);
  CHECK(rklt::cost_of(dense).multiplications == 36);
  RKLT_CHECK_ERROR("DCT has no network", rklt::export_source(dense, rklt::SourceLanguage::c, "a"));
}

TEST_CASE("a file gives its steps, whatever it is called") {
  const rklt::NamedTransform steps = rklt::parse_transform(
      "T4", R"([{"matrix": [[1, 1], [-0.5, 0.5]], "steps": [[0, 1, 1], [1, 0, -0.5]],
                 "outputs": [0, 1]}])");
  CHECK(rklt::cost_of(steps).additions == 2);
  CHECK(rklt::cost_of(steps).shifts == 1);
  CHECK(rklt::export_source(steps, rklt::SourceLanguage::c, "a").find("a_inverse") !=
        std::string::npos);

  const rklt::NamedTransform matrix = rklt::parse_transform("L30", "1 1\n-0.5 0.5");
  CHECK(matrix.matrix == steps.matrix);
  CHECK(rklt::cost_of(matrix).shifts == 0);
  CHECK(rklt::export_source(matrix, rklt::SourceLanguage::c, "a").find("a_transposed") !=
        std::string::npos);
}

TEST_CASE("the kernels run the steps that a transform carries") {
  // Two steps that cancel leave the matrix of L30, but their range costs fractional bits.
  std::vector<rklt::LiftingStep> steps(rklt::L30::steps.begin(), rklt::L30::steps.end());
  steps.insert(steps.end(), {{0, 1, 2}, {0, 1, -2}});
  const rklt::LiftingNetwork network(steps, {rklt::L30::outputs.begin(), rklt::L30::outputs.end()});
  const rklt::NamedTransform named{"longer", network.matrix(), "", std::nullopt, network};
  Draw draw(29);
  const rklt::Picture picture{{random_matrix(draw, 24, 24, 0, 255).cast<std::uint16_t>()}};
  const double error = rklt::compress_fixed_point(picture, named, 95).quality.mse;
  CHECK(error == rklt::compress_fixed_point(picture, network, 95).quality.mse);
  CHECK(error != rklt::compress_fixed_point(picture, named.matrix, 95).quality.mse);
}

TEST_CASE("a network that no longer computes the matrix is refused") {
  rklt::NamedTransform changed = rklt::find_transform("L22");
  changed.matrix = rklt::normalize_rows(changed.matrix);
  CHECK(rklt::cost_of(changed).additions == 22);
  changed.matrix.row(3) *= -1;
  RKLT_CHECK_ERROR("does not compute its matrix", rklt::cost_of(changed));
  RKLT_CHECK_ERROR("does not compute its matrix",
                   rklt::compress_fixed_point({{rklt::Plane::Zero(8, 8)}}, changed, 50));
}

TEST_CASE("a named transform still binds to four names") {
  rklt::NamedTransform entry = rklt::find_transform("T4");
  auto& [name, matrix, credit, additions] = entry;
  name = "mine";
  CHECK(entry.name == "mine");
  CHECK((&matrix == &entry.matrix && &credit == &entry.credit && additions == 22));
}
