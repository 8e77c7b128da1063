// Lets a plain function cost compile time only in the files that call it.
#pragma once

#include <type_traits>

/// Defines a function of namespace rklt that was declared `inline` just before.
///
/// A compiler instantiates every template that an inline function calls, whether or not anyone
/// calls that function. Making it a template too would stop callers from passing it as a value. A
/// friend that a class template defines is both: an ordinary function, compiled on first use. Its
/// body should be one call of a template in `detail`. `tag` is any identifier that is unique to it.
#define RKLT_DEFINE_ON_USE(tag, ...) \
  template <class>                   \
  struct detail_##tag { /* NOLINT */ \
    friend __VA_ARGS__               \
  };                                 \
  static_assert(std::is_empty_v<detail_##tag<void>>)
