// Evaluates what stands around a matrix's rows, as far as its effect is known: wrappers that leave
// the value alone, scalar factors, and shapes. Everything else is refused by name.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "../support/error.hpp"
#include "captions.hpp"
#include "matrix_syntax.hpp"
#include "scalars.hpp"
#include "shaping.hpp"
#include "statement.hpp"

namespace rklt::detail {

/// A bracket that is open around the rows, and the factor that stands inside it before them.
struct Wrapper {
  std::size_t at = 0;
  std::string_view name;
  double factor = 1;
  std::size_t side = 0;  ///< Of the square that it fills from a list.
  FillOrder order = FillOrder::columns;
};

/// `f` and `d` are types only after `dtype=`.
inline bool is_cast(std::string_view name) { return name.size() > 2 && number_type(name); }

inline bool leaves_value(std::string_view name) {
  return listed(unqualified(name),
                "array asarray asanyarray ascontiguousarray asfarray matrix asmatrix mat tensor "
                "as_tensor from_numpy constant convert_to_tensor variable parameter dataframe "
                "immutablematrix devicearray gpuarray sym full sparse vstack vertcat matrixform "
                "tableform print disp display") ||
         is_cast(name);
}

class Formula {
 public:
  /// `rows` are those of `body`, and take the value of the whole formula.
  Formula(const JoinedText& source, Extent body, TextRows& rows)
      : source_(source),
        text_(source.text),
        body_(body),
        rows_(rows),
        statement_(statement_of(source, body)),
        at_(statement_.formula) {
    read_head();
    scale_rows(rows_, open_.back().factor);
    at_ = body.end;
    while (read_tail()) count_step();
    if (open_.size() > 1)
      fail("line ", source.line_at(at_), ": a bracket is not closed; the text may be cut off");
    if (!cast_.name.empty()) check_conversion(rows_, source, cast_.at, cast_.name);
  }

  Extent extent() const { return {statement_.formula, at_}; }
  std::string_view name() const { return statement_.name; }

 private:
  char next() const { return char_at(text_, at_); }

  /// Each step may pass over all the rows.
  void count_step() {
    if (++steps_ > 200) fail("line ", source_.line_at(at_), ": the formula is too long");
  }

  bool take(std::string_view word) {
    const bool found = stands_at(text_, at_, word);
    if (found) at_ += word.size();
    return found;
  }

  std::string_view take_name() {
    const std::string_view name = slice(text_, at_, name_end(text_, at_));
    at_ += name.size();
    return name;
  }

  /// Passes blanks and continued lines, and the ends of all lines if `lines`.
  void skip_blanks(bool lines) {
    for (;;) {
      at_ = skip(text_, at_, lines ? " \t\n&" : " \t");
      const std::size_t end =
          skip(text_, skip(text_, at_, stands_at(text_, at_, "...") ? "." : "\\&"));
      if (end == at_ || char_at(text_, end) != '\n' || stands_at(text_, at_, "\\\\")) return;
      at_ = end + 1;
    }
  }

  [[noreturn]] void refuse(std::size_t at) const {
    const std::string_view rest = slice(text_, at, at < body_.begin ? body_.begin : nowhere);
    // Among the rows' own brackets, it is an entry that is at fault.
    const Extent word = contents_of(rest).first_word;
    if (open_.size() > 1 && open_.back().name.empty() && text_[open_.back().at] != '(' &&
        word.end > 0) {
      fail("line ", source_.line_at(at + word.begin), ": ",
           cited(slice(rest, word.begin, word.end)), " is not a number");
    }
    const bool call = at < body_.begin && name_end(rest, 0) > 0;
    fail_operation(source_, at,
                   stripped(slice(rest, 0, call ? name_end(rest, 0) : seek(rest, 1, "\n;"))));
  }

  void read_head() {
    const std::string_view head = text_.substr(0, body_.begin);
    for (skip_blanks(true); at_ < head.size(); skip_blanks(true)) {
      count_step();
      const std::size_t start = at_;
      const std::string_view line = stripped(slice(head, at_, seek(head, at_, "\n")));
      if (ends_with(line, "\\\\") && among('&', line)) {  // The header of a LaTeX array.
        at_ += line.size();
      } else if (!read_factor(head) && !take(">") && !take("$") && !read_wrapper()) {
        refuse(start);
      }
    }
  }

  bool read_factor(std::string_view head) {
    ScalarReader reader(head, at_);
    const auto value = reader.product(true);
    if (!value) {
      // On a line of its own, a dash may be an ornament.
      const bool alone = statement_.name.empty() && char_at(text_, skip(text_, at_ + 1)) == '\n';
      if (alone || !among(next(), "+-")) return false;
      open_.back().factor *= text_[at_++] == '-' ? -1 : 1;
      return true;
    }
    const std::size_t start = at_;
    at_ = reader.place();
    skip_blanks(true);
    if (times_end(text_, at_) > at_) {
      at_ = times_end(text_, at_);
    } else if (!among(next(), opening)) {
      refuse(at_ < body_.begin ? at_ : start);
    } else if (among('\n', slice(text_, start, at_)) && statement_.borders % 2 == 0 &&
               !among('\\', slice(text_, start, reader.place()))) {
      refuse(start);  // "N = 8" may be a title.
    }
    open_.back().factor *= *value;
    return true;
  }

  bool read_wrapper() {
    Wrapper wrapper{at_, take_name()};
    if (wrapper.name == "return") return true;
    if (wrapper.name == "Rational" && next() == '{') at_ = group_end(text_, at_);
    if (wrapper.name == "new") {  // new double[][] { ... }
      at_ = skip(text_, at_);
      wrapper.name = take_name();
      at_ = skip(text_.substr(0, body_.begin), at_, " [],0123456789");
    }
    const bool mathematica_n = wrapper.name == "N" && next() == '[';
    if (!wrapper.name.empty() && !leaves_value(wrapper.name) &&
        !listed(wrapper.name, "reshape structure") && !mathematica_n)
      return false;
    at_ = skip(text_, at_);
    if (is_cast(wrapper.name)) cast_ = wrapper;
    if (at_ >= body_.begin) return !listed(wrapper.name, "reshape structure");  // Int8[1 2; 3 4]
    if (!among(next(), opening)) return false;
    // The lists in a dictionary are a data frame's columns.
    if (ends_with(wrapper.name, "DataFrame") &&
        char_at(text_, skip(text_, at_ + 1, white_space)) == '{')
      return false;
    ++at_;
    open_.push_back(wrapper);
    return true;
  }

  /// Reads one step of what follows the rows. False at the formula's end.
  bool read_tail() {
    const bool inside = open_.size() > 1;
    skip_blanks(inside || (statement_.borders > 0 && among('$', text_.substr(at_))));
    const std::size_t start = at_;
    if (at_ == text_.size()) return false;
    if (next() == '\n') return read_scale_line();
    if (inside && among(next(), closing)) {
      close();
    } else if (inside && among(next(), ",;")) {
      ++at_;
      read_argument();
    } else if (!inside && at_full_stop()) {
      at_ += next() == '\\' ? 2U : 1U;
      return false;
    } else if (!read_scale() && !read_postfix()) {
      refuse(start);
    }
    return true;
  }

  bool at_full_stop() const {
    const std::size_t after = skip(text_, at_ + 1);
    const bool last = after == text_.size() || among(text_[after], "\n$");
    return among(next(), ";,$}") ||
           (stands_at(text_, at_, "\\\\") && char_at(text_, skip(text_, at_ + 2)) == '\n') ||
           (last && among(next(), ".:>"));
  }

  bool read_scale() {
    const std::size_t start = at_;
    const bool divides = take("/") || take("./");
    if (!divides) at_ = times_end(text_, at_);
    if (at_ > start) {
      skip_blanks(open_.size() > 1);
      ScalarReader reader(text_, at_);
      if (const auto value = reader.power(); value && *value != 0) {
        scale_rows(rows_, divides ? 1 : *value, divides ? *value : 1);
        at_ = reader.place();
        return true;
      }
    }
    at_ = start;
    return false;
  }

  /// A line such as `* 0.5` below the rows.
  bool read_scale_line() {
    const std::size_t start = skip(text_, at_, white_space);
    const std::size_t sign = char_at(text_, start) == '/' ? start + 1 : times_end(text_, start);
    ScalarReader reader(text_, skip(text_, sign));
    if (sign == start || !reader.product(true) ||
        skip(text_, reader.place(), " \t;") != seek(text_, start, "\n"))
      return false;
    at_ = start;
    return true;
  }

  bool read_postfix() {
    if (take("//")) {
      at_ = skip(text_, at_);
      return listed(take_name(), "matrixform tableform n");
    }
    if (stands_at(text_, at_, "_{")) {  // A size: _{4 \times 4}.
      const std::string_view size = slice(text_, at_, group_end(text_, at_ + 1));
      at_ += size.size();
      return size.find("\\times") != nowhere;
    }
    const std::size_t start = at_;
    const std::string_view method = take(".") ? take_name() : "";
    if (next() != '(') return false;
    const std::size_t end = group_end(text_, at_);
    const std::string_view argument = stripped(slice(text_, at_, end), " \t()'");
    at_ = end;
    if (listed(method, "reshape view")) {
      rows_ = arranged(rows_, square_side(rows_, source_, start, argument), FillOrder::rows);
    } else if (listed(method, "astype to") || (argument.empty() && number_type(method))) {
      check_conversion(rows_, source_, start, argument.empty() ? method : argument);
    } else {
      return argument.empty() && listed(method, "copy clone detach cpu cuda numpy tolist to_numpy");
    }
    return true;
  }

  /// One of a wrapper's arguments after the rows.
  void read_argument() {
    skip_blanks(true);
    const std::size_t start = at_;
    while (at_ < text_.size() && next() != ',' && !among(next(), closing))
      at_ = among(next(), opening) ? group_end(text_, at_) : at_ + 1;
    const std::string_view argument = stripped(slice(text_, start, at_), " \t\n&");
    const std::size_t sign = argument.find('=');
    const std::string_view key = sign == nowhere ? "" : stripped(argument.substr(0, sign));
    const std::string_view value = stripped(argument.substr(sign + 1), " \t\n&'<");
    if (argument.empty() ||
        listed(key, "device requires_grad grad_fn copy name index columns dimnames .dimnames"))
      return;
    if (is_shaping()) {
      read_shape(start, key, value);
    } else if (key == "dtype" || (key.empty() && number_type(value))) {
      check_conversion(rows_, source_, start, value);
    } else if (key == "shape") {
      square_side(rows_, source_, start, value);
    } else if (key != "order") {  // NumPy's order is that in memory.
      refuse(start);
    }
  }

  /// Whether the innermost wrapper fills a matrix from a list, as those of R, Fortran and MATLAB.
  bool is_shaping() const {
    return listed(open_.back().name, "reshape structure") ||
           (open_.back().name == "matrix" && text_[body_.begin] == '(');
  }

  void read_shape(std::size_t at, std::string_view key, std::string_view value) {
    if (listed(key, "byrow order")) {
      const std::string_view list = stripped(value, "[] ");
      const bool rows = listed(value, "true t") || list == "2,1" || list == "2, 1";
      if (!rows && !listed(value, "false f")) refuse(at);
      open_.back().order = rows ? FillOrder::rows : FillOrder::columns;
      return;
    }
    if (!key.empty() && !listed(key, "nrow ncol dim .dim shape")) refuse(at);
    // A tuple may be NumPy's, which fills by rows, or Julia's, which fills by columns.
    if (open_.back().name == "reshape" && char_at(value, 0) == '(') refuse(open_.back().at);
    const bool own = listed(slice(value, 0, name_end(value, 0)), "shape");
    open_.back().side = square_side(rows_, source_, at, own ? "" : value);
  }

  void close() {
    const Wrapper wrapper = open_.back();
    if (is_shaping()) {
      if (wrapper.side == 0 || arranged_ || !is_flat(slice(text_, body_.begin, body_.end)))
        fail_operation(source_, wrapper.at, wrapper.name);
      rows_ = arranged(rows_, wrapper.side, wrapper.order);
      arranged_ = true;
    }
    if (is_cast(wrapper.name)) check_conversion(rows_, source_, wrapper.at, wrapper.name);
    ++at_;
    open_.pop_back();
    scale_rows(rows_, open_.back().factor);
  }

  const JoinedText& source_;
  std::string_view text_;
  Extent body_;
  TextRows& rows_;
  Statement statement_;
  std::size_t at_;
  std::vector<Wrapper> open_ =
      std::vector<Wrapper>(1);  ///< The first stands for the whole formula.
  Wrapper cast_;                ///< MATLAB keeps an integer type through later products.
  bool arranged_ = false;
  int steps_ = 0;
};

}  // namespace rklt::detail
