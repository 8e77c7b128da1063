/// \file
/// An adder network or a lifting network as C or C++ source.
#pragma once

#include <cstddef>
#include <string>

#include "../networks/adder_network.hpp"
#include "../networks/lifting_network.hpp"
#include "../networks/netlist.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "circuit.hpp"
#include "reserved_names.hpp"
#include "source_text.hpp"

namespace rklt {
namespace detail {

inline constexpr const char* c_shift_check =
    "\n#if (-3 >> 1) != -2\n#error \"a shift to the right must round down\"\n#endif\n";

/// A shift to the left is written as a product, because it is undefined for a negative value.
/// `cast` comes after a shift to the right and before a product.
inline std::string c_operand(const Netlist& netlist, const Term& term,
                             const std::string& cast = "") {
  const std::string name = term.node < netlist.inputs
                               ? "x[" + std::to_string(term.node) + "]"
                               : "s" + std::to_string(term.node - netlist.inputs);
  if (term.shift < 0) return cast + "(" + name + " >> " + std::to_string(-term.shift) + ")";
  return cast + name + (term.shift == 0 ? "" : " * " + std::to_string(1LL << term.shift));
}

/// Sums that `wrap` are formed in unsigned words, where overflow is defined.
inline std::string c_sums(const Netlist& netlist, const std::string& declaration,
                          bool wrap = false) {
  const std::string cast = wrap ? "(uint32_t)" : "";
  SourceStream out;
  for (std::size_t k = 0; k < netlist.sums.size(); ++k) {
    const auto& [a, b] = netlist.sums[k];
    const std::string sum =
        c_operand(netlist, a, cast) + (b.negative ? " - " : " + ") + c_operand(netlist, b, cast);
    out << declaration << " s" << k << " = " << (wrap ? "(int32_t)(" + sum + ")" : sum) << ";\n";
  }
  return out.str();
}

inline std::string c_output(const Netlist& netlist, const Term& term) {
  if (term.is_zero()) return "x[0] * 0";
  return (term.negative ? "-" : "") + c_operand(netlist, term);
}

inline std::string c_function(const Netlist& netlist, const std::string& name,
                              const std::string& promise, bool wrap) {
  SourceStream signature;
  signature << "void " << name << "(const int32_t x[" << netlist.inputs << "], int32_t y["
            << netlist.outputs.size() << "])";
  SourceStream out;
  out << "\n/* " << promise << " y may be x. */\n"
      << signature.str() << ";\n"
      << signature.str() << " {\n"
      << c_sums(netlist, "  const int32_t", wrap);
  for (std::size_t k = 0; k < netlist.outputs.size(); ++k) {
    out << "  const int32_t y" << k << " = " << c_output(netlist, netlist.outputs[k]) << ";\n";
  }
  for (std::size_t k = 0; k < netlist.outputs.size(); ++k)
    out << "  y[" << k << "] = y" << k << ";\n";
  out << "}\n";
  return out.str();
}

inline std::string c_promise(int growth) {
  check_range("the bit growth of a network for int32_t", growth, 0, 30);
  return "Nothing overflows if x fits " + std::to_string(32 - growth) + " signed bits.";
}

template <class = OnUse>
std::string c_functions(const AdderNetwork& network, const std::string& name) {
  const auto function = [&name](const AdderNetwork& direction, const char* suffix) {
    return c_function(NetworkAccess::of(direction), name + suffix,
                      c_promise(widest_growth(direction)), false);
  };
  return function(network, "_forward") + function(network.transposed(), "_transposed");
}

template <class = OnUse>
std::string c_functions(const LiftingNetwork& network, const std::string& name) {
  const Netlist forward = lifting_netlist(network);
  // Rounding weighs more on inputs below 8 bits, but those fit 8 bits too.
  check_range("the bit growth of lifting steps for int32_t", network.bit_growth(), 0, 24);
  return c_shift_check +
         c_function(forward, name + "_forward",
                    c_promise(network.bit_growth()) + " Beyond that, sums wrap.", true) +
         c_function(undone(forward), name + "_inverse",
                    "Gives back what the forward function took, even if its sums wrapped.", true);
}

template <class Network>
std::string c_source(const Network& network, const std::string& name) {
  check_identifier(name, keywords_of_c);
  return "/*\n" + describe(network, " * ") + " */\n#include <stdint.h>\n" +
         c_functions(network, name);
}

inline std::string cpp_function(const AdderNetwork& network, const char* name) {
  const Netlist& netlist = NetworkAccess::of(network);
  SourceStream out;
  out << "\n  template <class V>\n  static RKLT_INLINE constexpr std::array<V, "
      << netlist.outputs.size() << "> " << name << "(const std::array<V, " << netlist.inputs
      << ">& x) {\n"
      << c_sums(netlist, "    const V") << "    return {";
  for (std::size_t k = 0; k < netlist.outputs.size(); ++k)
    out << (k == 0 ? "" : ", ") << c_output(netlist, netlist.outputs[k]);
  out << "};\n  }\n";
  return out.str();
}

/// The type NAME, derived from the template `base` over a network with the `members` given.
inline std::string cpp_type(const std::string& name, const char* base, const std::string& members) {
  return "#pragma once\n\n#include <array>\n#include <cstddef>\n#include <rklt/fast.hpp>\n\n" +
         ("struct " + name + "Network {\n" + members + "};\n\n") +
         ("struct " + name + " : rklt::" + base + "<" + name + "Network> {};\n");
}

inline std::string cpp_source(const AdderNetwork& network, const std::string& name) {
  check_type_name(
      name, " forward transposed inverse unscaled_inverse matrix size orthogonal bit_growth ");
  checked_square(network.matrix());
  return describe(network, "// ") + cpp_type(name, "FastTransform",
                                             "  static constexpr std::size_t size = " +
                                                 std::to_string(network.matrix().rows()) + ";\n" +
                                                 cpp_function(network, "forward") +
                                                 cpp_function(network.transposed(), "transposed"));
}

template <class = OnUse>
std::string cpp_source(const LiftingNetwork& network, const std::string& name) {
  check_type_name(name, " forward inverse matrix size steps outputs bit_growth ");
  check_range("the bit growth of lifting steps for C++", network.bit_growth(), 0, 30);
  SourceStream out;
  out << "  static constexpr std::array<rklt::LiftingStep, " << network.steps().size() << "> steps{"
      << (network.steps().empty() ? "" : "{\n");
  for (const LiftingStep& step : network.steps())
    out << "      {" << step.target << ", " << step.source << ", " << step.factor << "},\n";
  out << (network.steps().empty() ? "" : "  }") << "};\n  static constexpr std::array<int, "
      << network.outputs().size() << "> outputs{";
  for (std::size_t k = 0; k < network.outputs().size(); ++k)
    out << (k == 0 ? "" : ", ") << network.outputs()[k];
  return describe(network, "// ") + cpp_type(name, "LiftingTransform", out.str() + "};\n");
}

}  // namespace detail

/// C99 that needs only `<stdint.h>`. A `name` that is not an identifier is an error.
/// It defines `void NAME_forward(const int32_t x[N], int32_t y[N])`, and `NAME_transposed`.
inline std::string export_c(const AdderNetwork& network, const std::string& name);

/// The same for lifting steps, with `NAME_forward` and its exact inverse `NAME_inverse`. Sums wrap
/// where they overflow, so every input is defined and comes back.
inline std::string export_lifting_c(const LiftingNetwork& network, const std::string& name);

/// A C++ header that defines the `FastTransform` NAME for a square matrix. With 8 points, the type
/// goes straight into `forward_blocks` and `inverse_blocks`. A `name` that C++, its library or rklt
/// has taken is an error.
inline std::string export_cpp(const AdderNetwork& network, const std::string& name);

/// The same for lifting steps, as the `LiftingTransform` NAME.
inline std::string export_lifting_cpp(const LiftingNetwork& network, const std::string& name);

template <class = detail::OnUse>
class ExportCDefinitions {
  friend std::string export_c(const AdderNetwork& network, const std::string& name) {
    return detail::c_source(network, name);
  }

  friend std::string export_lifting_c(const LiftingNetwork& network, const std::string& name) {
    return detail::c_source(network, name);
  }

  friend std::string export_cpp(const AdderNetwork& network, const std::string& name) {
    return detail::cpp_source(network, name);
  }

  friend std::string export_lifting_cpp(const LiftingNetwork& network, const std::string& name) {
    return detail::cpp_source(network, name);
  }
};
static_assert(detail::defines<ExportCDefinitions<>>);

}  // namespace rklt
