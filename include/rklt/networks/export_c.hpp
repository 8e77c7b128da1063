/// \file
/// An adder network as C or C++ source.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "adder_network.hpp"
#include "netlist.hpp"
#include "source_text.hpp"

namespace rklt {
namespace detail {

/// The keywords of C and C++, and the names that the generated C++ could not be given.
inline constexpr std::string_view reserved_in_c =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t "
    "char16_t char32_t class co_await co_return co_yield compl concept const const_cast "
    "consteval constexpr constinit continue decltype default delete do double dynamic_cast else "
    "enum explicit export extern false float for friend goto if inline int long mutable "
    "namespace new noexcept not not_eq nullptr operator or or_eq private protected public "
    "register reinterpret_cast requires restrict return short signed sizeof static "
    "static_assert static_cast struct switch template this thread_local throw true try typedef "
    "typeid typename typeof union unsigned using virtual void volatile wchar_t while xor xor_eq ";
inline constexpr std::string_view reserved_in_header =
    "std rklt NULL size_t forward transposed inverse unscaled_inverse matrix size orthogonal "
    "bit_growth ";

/// A shift is written as a product, because shifting a negative value left is undefined.
inline std::string c_operand(const Netlist& netlist, const Term& term) {
  std::string text = term.node < netlist.inputs ? "x[" + std::to_string(term.node) + "]"
                                                : "s" + std::to_string(term.node - netlist.inputs);
  return term.shift == 0 ? text : text + " * " + std::to_string(1LL << term.shift);
}

inline std::string c_sums(const Netlist& netlist, const std::string& declaration) {
  SourceStream out;
  for (std::size_t k = 0; k < netlist.sums.size(); ++k) {
    const auto& [a, b] = netlist.sums[k];
    out << declaration << " s" << k << " = " << c_operand(netlist, a)
        << (b.negative ? " - " : " + ") << c_operand(netlist, b) << ";\n";
  }
  return out.str();
}

inline std::string c_output(const Netlist& netlist, const Term& term) {
  if (term.is_zero()) return "x[0] * 0";
  return (term.negative ? "-" : "") + c_operand(netlist, term);
}

inline std::string c_function(const AdderNetwork& network, const std::string& name) {
  const Netlist& netlist = NetworkAccess::of(network);
  check_range("the bit growth of a network for int32_t", widest_growth(network), 0, 30);
  SourceStream signature;
  signature << "void " << name << "(const int32_t x[" << netlist.inputs << "], int32_t y["
            << netlist.outputs.size() << "])";
  SourceStream out;
  out << "\n/* Nothing overflows if x fits " << 32 - widest_growth(network)
      << " signed bits. y may be x. */\n"
      << signature.str() << ";\n"
      << signature.str() << " {\n"
      << c_sums(netlist, "  const int32_t");
  for (std::size_t k = 0; k < netlist.outputs.size(); ++k) {
    out << "  const int32_t y" << k << " = " << c_output(netlist, netlist.outputs[k]) << ";\n";
  }
  for (std::size_t k = 0; k < netlist.outputs.size(); ++k)
    out << "  y[" << k << "] = y" << k << ";\n";
  out << "}\n";
  return out.str();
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

}  // namespace detail

/// C99 that needs only `<stdint.h>`. A `name` that is not an identifier is an error.
/// It defines `void NAME_forward(const int32_t x[N], int32_t y[N])`, and `NAME_transposed`.
inline std::string export_c(const AdderNetwork& network, const std::string& name) {
  detail::check_identifier(name, detail::reserved_in_c);
  return "/*\n" + detail::describe(network, " * ") + " */\n#include <stdint.h>\n" +
         detail::c_function(network, name + "_forward") +
         detail::c_function(network.transposed(), name + "_transposed");
}

/// A C++ header that defines the `FastTransform` NAME for a square matrix. With 8 points, the type
/// goes straight into `forward_blocks` and `inverse_blocks`.
inline std::string export_cpp(const AdderNetwork& network, const std::string& name) {
  detail::check_identifier(name,
                           std::string(detail::reserved_in_c).append(detail::reserved_in_header));
  detail::square(network.matrix());
  return detail::describe(network, "// ") +
         "#pragma once\n\n#include <array>\n#include <cstddef>\n#include "
         "<rklt/fast.hpp>\n\nstruct " +
         name + "Network {\n  static constexpr std::size_t size = " +
         std::to_string(network.matrix().rows()) + ";\n" +
         detail::cpp_function(network, "forward") +
         detail::cpp_function(network.transposed(), "transposed") + "};\n\nstruct " + name +
         " : rklt::FastTransform<" + name + "Network> {};\n";
}

}  // namespace rklt
