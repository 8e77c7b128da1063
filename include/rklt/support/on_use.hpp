// The one way in which rklt puts off compiling code until a file uses it.
//
// A compiler instantiates every template that a plain inline function calls, whether or not anyone
// calls that function. Including rklt would then compile Eigen's decompositions and all of the
// searches. The body of a template waits until it is needed. So a costly function or class is
// declared `template <class = OnUse>`, and so is whatever calls it, unless it is a template anyway.
//
// Even in a template, the types of Eigen's expressions are worked out at once unless they depend on
// its parameter. Where there are many, the parameter is named, as `template <class Use = OnUse>`,
// and the matrices are declared as `Deferred<Eigen::MatrixXd, Use>`. Code that is generic anyway
// needs no such parameter: it takes the type from an argument, by `auto` or `decltype`.
//
// A public function must not become a template, because callers pass it as a value. It is declared
// as a plain function, and defined as a friend of such a class, which waits in the same way:
//
//     inline int costly(int x);
//
//     template <class = detail::OnUse>
//     class CostlyDefinitions {
//       friend int costly(int x) { return detail::work(x); }
//     };
//     static_assert(detail::defines<CostlyDefinitions<>>);
//
// The friend is only a call, because GCC 12 can lose the local variables of such a function.
//
// Use all this only where it pays. As a rule, a use should save 1 MB of the memory that GCC takes
// for <rklt/rklt.hpp>, which -ftime-report prints and which varies far less than the time.
#pragma once

#include <type_traits>

namespace rklt::detail {

struct OnUse;

/// `Type`, spelt so that it depends on `Use`.
template <class Type, class Use>
using Deferred = std::enable_if_t<std::is_same_v<Use, OnUse>, Type>;

/// Instantiates a class, which is what makes the definitions of its friends known.
template <class Definitions>
inline constexpr bool defines = std::is_empty_v<Definitions>;

}  // namespace rklt::detail
