// One number, as the languages spell it: 0.5f, 5D-1, 1//2, np.int64(3), \frac{1}{\sqrt{2}}.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "../support/error.hpp"
#include "scanning.hpp"

namespace rklt::detail {

/// The values that a conversion to some type leaves as they are, but for rounding to a float.
struct NumberType {
  bool whole = false;
  double low = 0;
  double high = 0;

  bool holds(double value) const {
    return !whole || (value == std::floor(value) && value >= low && value <= high);
  }
};

inline std::optional<NumberType> number_type(std::string_view qualified) {
  std::string_view name = unqualified(qualified);
  if (listed(name,
             "float float_ float16 float32 float64 float128 bfloat16 half single double longdouble "
             "real dble complex complex64 complex128 object rational f d f4 f8 floattensor "
             "doubletensor"))
    return NumberType{};
  const bool is_unsigned = among(char_at(name, 0), "uU");
  name.remove_prefix(is_unsigned ? 1 : 0);
  const int bits = listed(name, "int8 i1")                             ? 8
                   : listed(name, "int16 short i2")                    ? 16
                   : listed(name, "int32 intc i4 inttensor")           ? 32
                   : listed(name, "int int_ int64 long i8 longtensor") ? 64
                                                                       : 0;
  if (bits == 0) return std::nullopt;
  const double half = std::ldexp(1.0, bits - 1);
  return is_unsigned ? NumberType{true, 0, 2 * half - 1} : NumberType{true, -half, half - 1};
}

/// The end of the sign of a product at `at`, or `at`.
inline std::size_t times_end(std::string_view text, std::size_t at) {
  if (stands_at(text, at, "\\cdot") && !is_letter(char_at(text, at + 5))) return at + 5;
  if (stands_at(text, at, "\\times")) return at + 6;
  if (stands_at(text, at, ".*")) return at + 2;
  const bool cross = char_at(text, at) == 'x' && !in_name(char_at(text, at + 1));
  return char_at(text, at) == '*' || cross ? at + 1 : at;
}

/// Evaluates arithmetic on numbers. A reading that fails returns nothing and does not move.
class ScalarReader {
 public:
  using Value = std::optional<double>;

  ScalarReader(std::string_view text, std::size_t at) : text_(text), at_(at) {}

  static constexpr int deepest = 16;

  std::size_t place() const { return at_; }
  bool was_too_deep() const { return too_deep_; }

  /// As many factors and divisors as follow. Blanks may stand among them only if `spaced`.
  Value product(bool spaced) {
    Value value = power();
    for (bool divided = false; value;) {
      const std::size_t before = at_;
      if (spaced) at_ = skip(text_, at_);
      const bool divides = take("//") || take("/");
      const std::size_t sign = at_;
      if (!divides) at_ = times_end(text_, at_);
      // 2√2 is a product, but 1/2√2 is read in two ways, and 8x8 is a size.
      const bool root =
          stands_at(text_, at_, "\\sqrt") || listed(slice(text_, at_, at_ + 4), "sqrt");
      const bool size = char_at(text_, sign) == 'x' && !stands_at(text_, skip(text_, at_), "10^");
      const bool joins = divides || (at_ > sign ? !size : root && !divided);
      if (spaced) at_ = skip(text_, at_);
      const Value operand = joins ? power() : Value();
      if (!operand || (divides && *operand == 0)) {
        at_ = before;
        break;
      }
      value = finite(divides ? *value / *operand : *value * *operand);
      divided = divided || divides;
    }
    return value;
  }

  /// One factor, with its sign and exponent.
  Value power() {
    const std::size_t start = at_;
    const double sign = take_sign();
    Value value = primary();
    if (value && (take("^") || take("**"))) {
      const double direction = take_sign();
      const Value exponent = primary();
      const bool real =
          exponent && (*value > 0 || (*value < 0 && *exponent == std::floor(*exponent)));
      value = real ? finite(std::pow(*value, direction * *exponent)) : Value();
    }
    if (!value) at_ = start;
    return value ? Value(sign * *value) : value;
  }

 private:
  static Value finite(double value) { return is_finite(value) ? Value(value) : Value(); }

  bool take(std::string_view word) {
    const bool found = stands_at(text_, at_, word);
    if (found) at_ += word.size();
    return found;
  }

  double take_sign() {
    const bool minus = take("-");
    if (!minus) take("+");
    if (minus && stands_at(text_, at_, " \\")) ++at_;  // SymPy's LaTeX.
    return minus ? -1 : 1;
  }

  Value primary() {
    too_deep_ = too_deep_ || depth_ > deepest;
    if (too_deep_) return {};
    if (take("(")) return sum_until(")");
    if (take("{")) return sum_until("}");
    if (depth_ == 0 && take("$")) return sum_until("$");
    if (take("\\frac") || take("\\tfrac") || take("\\dfrac") || take("\\nicefrac")) {
      const Value above = argument();
      return quotient(above, above ? argument() : above);
    }
    if (take("\\sqrt")) return root(argument());
    if (take("Sqrt[")) return root(sum_until("]"));
    if (stands_at(text_, at_, "sqrt") && is_digit(char_at(text_, at_ + 4))) {
      at_ += 4;
      return root(literal());
    }
    const std::string_view name = slice(text_, at_, name_end(text_, at_));
    at_ += name.size();
    return name.empty() ? literal() : call(name);
  }

  Value call(std::string_view name) {
    if (name.size() < 3 || !take("(")) return {};
    if (listed(unqualified(name), "sqrt")) return root(sum_until(")"));
    if (listed(unqualified(name), "fraction rational")) {
      const Value above = sum_until(",");
      return quotient(above, above ? sum_until(")") : above);
    }
    const auto type = listed(name, "tensor") ? NumberType{} : number_type(name);
    const Value value = type ? sum_until(")") : Value();
    return value && type->holds(*value) ? value : Value();
  }

  static Value root(Value value) { return value && *value >= 0 ? std::sqrt(*value) : Value(); }
  static Value quotient(Value above, Value below) {
    return above && below && *below != 0 ? finite(*above / *below) : Value();
  }

  /// Of a LaTeX command: braces, or one digit.
  Value argument() {
    at_ = skip(text_, at_);
    if (is_digit(char_at(text_, at_))) return text_[at_++] - '0';
    return take("{") ? sum_until("}") : Value();
  }

  Value sum_until(std::string_view end) {
    ++depth_;
    at_ = skip(text_, at_);
    Value sum = product(true);
    while (sum && among(char_at(text_, at_ = skip(text_, at_)), "+-")) {
      const double sign = take_sign();
      at_ = skip(text_, at_);
      const Value term = product(true);
      sum = term ? finite(*sum + sign * *term) : term;
    }
    --depth_;
    return sum && take(end) ? sum : Value();
  }

  Value literal() {
    const std::size_t start = at_;
    at_ = skip_digits(text_, at_);
    const bool point = !stands_at(text_, at_, "...") && take(".");
    at_ = skip_digits(text_, at_);
    if (at_ - start == (point ? 1 : 0)) return {};
    std::string digits(slice(text_, start, at_));
    if (take("`")) at_ = skip(text_, at_, "0123456789.");  // Mathematica's precision.
    const std::size_t mark = at_;
    if (among(char_at(text_, at_), "eEdDf")) {
      ++at_;
    } else {
      take("*^");
    }
    const std::size_t exponent = among(char_at(text_, at_), "+-") ? at_ + 1 : at_;
    // C's 1.f-2 is a difference, and Julia's 1.0f-2 a hundredth; no list holds the former.
    if (at_ > mark && is_digit(char_at(text_, exponent))) {
      digits.append("e").append(slice(text_, at_, skip_digits(text_, exponent)));
      at_ = skip_digits(text_, exponent);
    } else {
      at_ = mark;
    }
    take_suffix(point);
    return to_number(digits);
  }

  /// Such as the `f` of `0.5f`.
  void take_suffix(bool after_point) {
    const std::string_view rest = slice(text_, at_, at_ + 10);  // More than the longest.
    const std::string_view suffix = rest.substr(0, name_end(rest, 0));
    if (suffix.empty()) return;
    if (listed(suffix, "f l u ul ll _dp _sp _wp _real32 _real64") ||
        (after_point && listed(suffix, "d _4 _8 _16")))
      at_ += suffix.size();
  }

  std::string_view text_;
  std::size_t at_;
  int depth_ = 0;
  bool too_deep_ = false;
};

}  // namespace rklt::detail
