// Uses every public name, as a program written against a release may. Lines are added here, and
// never changed or removed: each of them must keep compiling.
#include <cstdint>
#include <rklt/banks.hpp>
#include <rklt/rklt.hpp>

namespace {

// Exported C++ uses this macro.
template <class... Values>
RKLT_INLINE void use(const Values&... /*values*/) {}

template <class... Transforms>
void use_transforms() {
  (use(Transforms::matrix[0][0], Transforms::bit_growth, Transforms::orthogonal,
       Transforms::inverse(Transforms::forward(std::array<int, Transforms::size>{})),
       Transforms::transposed(std::array<double, Transforms::size>{}),
       Transforms::unscaled_inverse(std::array<std::int16_t, Transforms::size>{})),
   ...);
}

}  // namespace

void use_fast() {
  using namespace rklt;
  static_assert(RKLT_VERSION_MAJOR + RKLT_VERSION_MINOR + RKLT_VERSION_PATCH > 0);
  use_transforms<A1, B2, B21, B22, B23, B24, P1, P2, P3, P4, T1, T2, T3, T4, PaperT2, PaperT3, W24,
                 W27, W36, FastTransform<T4>>();
  const ErrorHandler previous = set_error_handler(nullptr);
  use(previous);
}

void use_blocks(std::uint8_t* pixels, std::int16_t* coefficients, float* floats) {
  using namespace rklt;
  const ImageView<std::uint8_t> image{pixels, 8, 8, 8, 8};
  const BlockView<std::int16_t> blocks{coefficients, block_count(image.width, image.height)};
  const BlockRows<std::uint8_t, std::int16_t> part = block_rows(image, blocks, 0, 1);
  use(part.image.data, part.image.stride, part.image.bit_depth, part.blocks.data,
      part.blocks.count);
  use(InstructionSet::portable, InstructionSet::sse2, InstructionSet::avx2, InstructionSet::avx512,
      InstructionSet::neon);
  const InstructionSet set = best_instruction_set();
  use(name_of(set), is_supported(instruction_sets[0]));
  forward_blocks<T4>(image, blocks);
  inverse_blocks<T4>(blocks, image, set);
  const QuantizationTable table = jpeg_table(50, JpegTable::chrominance);
  use(JpegTable::luminance, LevelShift::off, Quantizer<T4>(jpeg_table(50)));
  forward_blocks(image, blocks, Quantizer<T4>(table, LevelShift::on), set);
  inverse_blocks(blocks, image, Quantizer<T4>(table));
  const FloatTransform exact(klt<8>(0.5));
  forward_blocks(image, BlockView<float>{floats, 1}, exact);
  inverse_blocks(BlockView<const float>{floats, 1}, image, exact, set);
}

void use_exact() {
  using namespace rklt;
  const MarkovSpectrum<double> spectrum = markov_spectrum(max_spectrum_size, 0.5);
  use(spectrum.frequencies, spectrum.eigenvalues, markov_spectrum<float>(8, 0.5));
  use(klt(max_matrix_size, 0.5), klt<float>(8, 0.5), klt(8, 0.5L), klt<8, float>(0.5), dct(8),
      dct<float>(8), dct<8>());
  use(markov_covariance(8, 0.5), markov_covariance<8>(0.5), markov_signal(8, 0.5, 1));
  const Correlation rho{0.5, 0.6};
  use(markov_field(8, 8, rho, 1), rho.horizontal, rho.vertical);
}

void use_design() {
  using namespace rklt;
  const RoundingRule rule{Rounding::nearest, 2};
  use(Rounding::sign, Rounding::truncate, Rounding::floor, Rounding::ceiling, rule.function,
      rule.largest_entry);
  const AlphaRange range = alpha_range(8, 0.5, rule);
  use(range.lower, range.upper, rounded_klt(8, 0.5), rounded_klt(8, 0.5, default_alpha(8), rule));
  const SweepInterval interval = sweep(8, 2.0, 0.1, rule)[0];
  use(interval.matrix, interval.rho_begin, interval.rho_end, interval.singular, exact_sweep(8),
      exact_sweep(8, 2.0, rule));

  const Eigen::MatrixXi t = to_eigen(T4::matrix);
  const Eigen::MatrixXd t_hat = normalize_rows(t);
  use(row_scaling(t), is_orthogonal(t), inverse_matrix(t), integer_rows(t_hat),
      optimal_coding_gain(8, 0.5));
  use(coding_gain(t_hat, 0.5), coding_gain(t_hat, t_hat, NoiseWeight::inverse_columns),
      NoiseWeight::inverse_rows, NoiseWeight::transpose_rows);
  use(transform_efficiency(t_hat, 0.5), mean_square_error(t_hat, t_hat, 0.5),
      total_error_energy(t_hat, t_hat));

  const AdderNetwork network(t);
  use(network.matrix(), network.additions(), network.shifts(), network.depth(),
      network.bit_growth(), network.transposed(), network.evaluate(std::vector<int>(8)),
      AdderNetwork::of<T4>(), max_network_size, max_network_entry);
  const VerilogOptions options{8, true, true};
  use(export_c(network, "a"), export_cpp(network, "a"), export_verilog(network, "a", options),
      options.input_width, options.pipelined, options.test_bench);
  use(&export_c, &export_cpp, &export_verilog);  // An overload would stop their use as values.

  const SearchLimits limits{24, 0, 2};
  const Design design = search_front(0.5, limits)[0];
  use(limits.max_additions, limits.max_shifts, limits.largest_entry, design.matrix,
      design.additions, design.shifts, design.coding_gain);
  const NamedTransform named = find_transform("dct", 4);
  use(catalogue(), named.name, named.matrix, named.credit, named.published_additions,
      parse_matrix("1"), parse_matrix("1", 1), max_parsed_size);
}

void use_image(const rklt::Plane& plane) {
  using namespace rklt;
  const ImageQuality quality = image_quality(plane, plane, 255, SsimWindow::gaussian);
  use(quality.mse, quality.psnr, quality.mssim, SsimWindow::blocks, zigzag_order(8));
  use(keep_coefficients(plane, dct(8), 15, BlockForm::similarity), estimate_correlation(plane),
      estimate_covariance(plane, 8), paper_choice(0.5));
  const Picture picture{{plane}, 255, plane};
  use(picture.channels, picture.peak, picture.alpha, to_gray(picture, Conventions::paper));
  const CompressionOptions options{Conventions::standard, LevelShift::on, BlockForm::separable};
  use(options.conventions, options.level_shift, options.form,
      compress_keeping(picture, dct(8), 15, options));
  const Compressed result = compress_at_quality(picture, dct(8), 50);
  const Curve curve{CurvePoint{50, result.quality, result.bits_per_pixel}};
  use(result.picture, curve[0].setting, mean_curve({curve}), mean_psnr(curve),
      bd_rate(curve, curve), psnr_cap);
}

void use_fixed_point(rklt::ImageView<std::uint8_t> image, rklt::BlockView<std::int16_t> blocks,
                     const rklt::Picture& picture) {
  using namespace rklt;
  const FixedPointTransform narrow(dct<8>(), jpeg_table(75), LevelShift::on);
  const FixedPointTransform wide(klt<16>(0.9), 4.0);
  forward_blocks(image, blocks, narrow);
  inverse_blocks(blocks, image, wide, best_instruction_set());
  use(block_count(8, 8, wide.size()), block_rows(image, blocks, 0, 1, wide.size()));
  const ForEach for_each;
  use(compress_fixed_point(picture, dct(8), 50, LevelShift::on, for_each),
      jpeg_coefficients(picture, LiftingNetwork::of<L30>(), 50, {blocks}, for_each),
      compress_keeping(picture, dct(8), 15, {}, for_each),
      compress_at_quality(picture, dct(8), 50, {}, for_each), bd_overlap({}, {}),
      bd_warnings({}, {}), least_bd_overlap);
}

void use_signals() {
  using namespace rklt;
  const FastKlt plan(100, 0.95);
  use(plan.inverse(plan.forward(Eigen::VectorXd::Ones(plan.size()))));
  const MisplacedRow misplaced = misplaced_rows(-dct(4), dct(4))[0];
  use(misplaced.row, misplaced.reference_row, misplaced.negated);
}

void use_lifting(rklt::ImageView<std::uint8_t> image, rklt::BlockView<std::int16_t> blocks) {
  using namespace rklt;
  const LiftingStep step = L22::steps[0];
  use(step.target, step.source, step.factor, L26::outputs, L30::size, L30::matrix, L30::bit_growth,
      LiftingTransform<L30>::inverse(L30::forward(std::array<int, 8>{})));
  forward_blocks<L30>(image, blocks);
  inverse_blocks(blocks, image, Quantizer<L30>(jpeg_table(50)));
  const LiftingNetwork network({step}, {0, 1, 2, 3, 4, 5, 6, 7});
  use(network.steps(), network.outputs(), network.matrix(), network.additions(), network.shifts(),
      network.bit_growth(), network.inverse(network.forward(std::vector<int>(8))));
  use(export_lifting_c(network, "a"), export_lifting_cpp(network, "a"),
      export_lifting_verilog(network, "a", {8, true, true}));
  LiftingOptions options;
  use(options.objective, LiftingObjective::gain, LiftingObjective::dct, options.constant_row,
      options.max_additions, options.max_shifts, options.effort, options.progress);
  const LiftingDesign design = search_lifting(4, 0.9, options).back();
  use(design.network, design.coding_gain, design.dct_distance, parse_lifting("1", 1));
}

void use_named_transforms(const rklt::Picture& picture, rklt::BlockView<std::int16_t> blocks) {
  using namespace rklt;
  auto [name, matrix, credit, additions] = find_transform("T4");
  use(name, matrix, credit, additions);
  for (const auto& [a, b, c, d] : catalogue()) use(a, b, c, d);
  const NamedTransform transform = parse_transform("mine", "1", 1);
  const AnyNetwork network = network_of(transform);
  const TransformCost cost = cost_of(transform);
  use(network, transform.network, cost.additions, cost.shifts, cost.multiplications);
  use(export_source(transform, SourceLanguage::verilog, "a", {}), SourceLanguage::c,
      SourceLanguage::cpp);
  use(compress_fixed_point(picture, transform, 50),
      jpeg_coefficients(picture, transform, 50, {blocks}), max_block_size);
  const TransformMetrics metrics = transform_metrics(transform.matrix, 0.5);
  use(metrics.coding_gain, metrics.efficiency, metrics.orthogonal);
  use(&catalogue, &find_transform, &parse_matrix, &to_gray, &sweep, &markov_field);
}

void use_separable(std::int16_t* residuals, std::int16_t* indices, float* coefficients,
                   std::uint16_t* pixels) {
  using namespace rklt;
  const SeparableTransform transform(dct(4), klt<16>(0.5), 10);
  const UniformQuantizer quantizer(24.0, 1.0 / 3);
  use(transform.height(), transform.width(), transform.bit_depth(), UniformQuantizer(8),
      SeparableTransform(dct(4), dct(4)),
      forward_block(residuals, 16, indices, transform, quantizer));
  forward_block(residuals, 16, coefficients, transform);
  inverse_block(indices, residuals, 16, transform, quantizer, best_instruction_set());
  add_inverse_block(indices, pixels, 16, transform, quantizer);
}

void use_fit(const std::vector<Eigen::MatrixXd>& blocks) {
  using namespace rklt;
  const KltPair pair = fit_klts(blocks, 4, 14.0, [](double /*share*/) {})[0];
  const KltEnds ends = pair.vertical;
  use(boundary_klt(8, ends.first, ends.last), boundary_klt<float>(8, 0, 1), pair.horizontal,
      fit_warnings(blocks, fit_klts(blocks, 1, 8), 8));
}

void use_any_size(const rklt::Picture& picture) {
  using namespace rklt;
  const auto progress = [](double /*share*/) {};
  use(compress_at_step(picture, dct(16), 12.0), compress_at_step(picture, dct(4), 8, {}, {}),
      deviation_from_orthogonality(to_eigen(T2::matrix)),
      sweep_with_progress(8, 2.0, 0.1, {}, progress), exact_sweep(8, 2.0, {}, progress));
}

void use_one_block(std::uint8_t* pixels, std::int16_t* indices,
                   const rklt::FixedPointTransform& dct, const std::uint16_t (&steps)[64]) {
  using namespace rklt;
  forward_block(pixels, 8, indices, dct);
  inverse_block(indices, pixels, 8, Quantizer<L30>(steps), best_instruction_set());
  constexpr CompactQuantizer<L30> compact(jpeg_steps(75, JpegTable::chrominance));
  forward_block(pixels, 8, indices, compact);
  inverse_block(indices, pixels, 8, compact);
  const BlockExportOptions options{jpeg_steps(75), true};
  const BlockSource source =
      export_block(find_transform("L30"), SourceLanguage::verilog, "a", options);
  const LiftingQuantizer listed(LiftingNetwork::of<L30>(), jpeg_table(75), LevelShift::on);
  const ImageView<std::uint8_t> image{pixels, 8, 8, 8};
  forward_blocks(image, BlockView<std::int16_t>{indices, 1}, listed);
  inverse_blocks(BlockView<std::int16_t>{indices, 1}, image, listed);
  Eigen::MatrixXi columns = Eigen::MatrixXi::Zero(8, 3);
  forward_columns(listed.network(), columns, columns);
  inverse_columns(listed.network(), columns, columns);
  forward_dense(image, BlockView<double>{}, klt(8, 0.5));
  inverse_dense(BlockView<const double>{}, ImageView<double>{}, klt(8, 0.5));
  use(search_front(0.5, {}, [](double /*share*/) {}));
  use(options.steps, options.test_bench, source.text, source.why_no_inverse);
}

void use_whole_numbers(std::int16_t* residuals, std::int16_t* coefficients, std::uint8_t* pixels,
                       const std::int8_t (&table)[16][64]) {
  using namespace rklt;
  const IntegerMatrices whole = integer_matrices(to_eigen(T3::matrix));
  const IntegerTransform transform(whole.decoder, table, 8);
  const UsedCorner used{3, 5};
  use(transform.height(), transform.width(), transform.bit_depth(), used.rows, used.columns,
      IntegerTransform(whole.encoder, whole.encoder.topRows(4)), whole.best_psnr);
  forward_block(residuals, 64, coefficients, transform, best_instruction_set());
  inverse_block(coefficients, residuals, 64, transform);
  inverse_block(coefficients, residuals, 64, transform, used, best_instruction_set());
  add_inverse_block(coefficients, pixels, 64, transform, best_instruction_set());
  add_inverse_block(coefficients, pixels, 64, transform, {3, 5});
  const NonseparableTransform kernel(table, 8, 8, 7);
  use(kernel.height(), kernel.width(), kernel.outputs(), kernel.shift());
  forward_block(residuals, 64, coefficients, kernel);
  inverse_block(coefficients, residuals, 64, kernel, best_instruction_set());
  inverse_block(coefficients, residuals, 64, kernel, 5);
}

/// A transform that is made in the call has no type to choose among the overloads by.
void use_braces(std::int16_t* residuals, std::int16_t* indices, float* coefficients) {
  using namespace rklt;
  forward_block(residuals, 8, indices, {dct(8), 8.0});
  inverse_block(indices, residuals, 8, {dct(8), jpeg_table(50)});
  forward_block(residuals, 8, coefficients, {dct(8), dct(8), 10});
}

void use_banks(const std::vector<Eigen::MatrixXf>& blocks, std::int16_t* residuals,
               std::int16_t* outputs, std::uint16_t* pixels, const std::int8_t (&table)[16][64]) {
  using namespace rklt;
  const DirectionalModel model{0.5, 30, 8, 0.1, 1, -1};
  const Predictor predictor = linear_predictor(planar_predictor(8, 8).weights);
  use(model.angle, model.along, model.across, model.noise, model.slope_x, model.slope_y,
      predictor.ideal, no_predictor(), dc_predictor(8, 8), angular_predictor(8, 8, 0.5),
      residual_covariance(model, 8, 8), residual_covariance(model, 8, 8, predictor));
  const SecondaryKernel kernel = round_kernel(directional_klt(model, 8, 8, predictor), 8, 8, 5);
  use(kernel.matrix, kernel.height, kernel.width, kernel.shift, kernel.dual, kernel.dual_shift,
      kernel.model, kernel.refined, directional_klt(model, 8, 8));
  const BankEntry entry{standard_dct(8), standard_dct(8), kernel};
  use(entry.vertical, entry.horizontal, entry.secondary, entry.ends, entry.vertical_dual,
      entry.horizontal_dual, pair_entry(8, 8), pair_entry(8, 8, KltPair{{0, 1}, {1, 1}}));
  const BankOptions options{3, 4, 18.0, 32, 8, 0.5, predictor, std::vector{entry}, [](double) {}};
  use(options.pairs, options.kernels, options.step, options.outputs, options.bits,
      options.direction, options.predictor, options.fixed, options.progress);
  const FittedBank bank = fit_bank(blocks, 8, 8, options);
  use(bank.entries, bank.choices, bank.gain, fit_bank(blocks, 8, 8), model_bank(8, 8),
      model_bank(8, 8, options));
  const EntryTransform transform(entry, 10);
  const NonseparableTransform own(table, 8, 8, 7);
  use(transform.height(), transform.width(), transform.has_kernel(), transform.outputs(),
      EntryTransform(entry), EntryTransform({standard_dct(8), standard_dct(8)}, own, own));
  forward_block(residuals, 8, outputs, transform);
  forward_secondary(residuals, outputs, transform, best_instruction_set());
  inverse_block(outputs, residuals, 8, transform, best_instruction_set());
  add_inverse_block(outputs, pixels, 8, transform);
}
