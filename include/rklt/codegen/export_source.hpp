/// \file
/// Any transform as source code, whichever kind of network it has.
#pragma once

#include <string>
#include <variant>

#include "../networks/named_transform.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"
#include "export_c.hpp"
#include "export_verilog.hpp"

namespace rklt {

/// A language that `export_source` writes.
enum class SourceLanguage {
  c,        ///< As by `export_c` or `export_lifting_c`.
  cpp,      ///< As by `export_cpp` or `export_lifting_cpp`.
  verilog,  ///< As by `export_verilog` or `export_lifting_verilog`.
};

namespace detail {

template <class Network>
std::string source_in(SourceLanguage language, const Network& network, const std::string& name,
                      const VerilogOptions& options) {
  if (language == SourceLanguage::verilog) return verilog_source(network, name, options);
  return language == SourceLanguage::c ? c_source(network, name) : cpp_source(network, name);
}

/// Returns `use(network)` for the network of `transform`, which must have one.
template <class Use>
auto with_network(const NamedTransform& transform, const Use& use) {
  const AnyNetwork network = network_of(transform);
  if (const auto* adders = std::get_if<AdderNetwork>(&network)) return use(*adders);
  if (const auto* lifting = std::get_if<LiftingNetwork>(&network)) return use(*lifting);
  fail(transform.name, " has no network of additions and shifts: that needs at most ",
       max_network_size, " rows of whole numbers or simple fractions, up to ", max_network_entry);
}

template <class = OnUse>
std::string source_of(const NamedTransform& transform, SourceLanguage language,
                      const std::string& name, const VerilogOptions& options) {
  return with_network(
      transform, [&](const auto& network) { return source_in(language, network, name, options); });
}

}  // namespace detail

/// The source of `network_of(transform)`, under the identifier `name`. A transform that has no
/// network is an error. The `options` apply to Verilog only.
inline std::string export_source(const NamedTransform& transform, SourceLanguage language,
                                 const std::string& name, const VerilogOptions& options = {});

template <class = detail::OnUse>
class ExportSourceDefinitions {
  friend std::string export_source(const NamedTransform& transform, SourceLanguage language,
                                   const std::string& name, const VerilogOptions& options) {
    return detail::source_of(transform, language, name, options);
  }
};
static_assert(detail::defines<ExportSourceDefinitions<>>);

}  // namespace rklt
