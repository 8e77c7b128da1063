// The names that exported code cannot be given.
//
// Each list holds words between spaces. In a word, # stands for 8, 16, 32 or 64, and a final * for
// any ending.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "../support/error.hpp"

namespace rklt::detail {

inline constexpr std::string_view keywords_of_c =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t "
    "char32_t class co_await co_return co_yield compl concept const const_cast consteval "
    "constexpr constinit continue decltype default delete do double dynamic_cast else enum "
    "explicit export extern false float for friend goto if inline int long mutable namespace new "
    "noexcept not not_eq nullptr operator or or_eq private protected public register "
    "reinterpret_cast requires restrict return short signed sizeof static static_assert "
    "static_cast struct switch template this thread_local throw true try typedef typeid typename "
    "typeof union unsigned using virtual void volatile wchar_t while xor xor_eq __* ";

/// The global names of rklt, of Eigen and of the compilers.
inline constexpr std::string_view global_names =
    " std main linux unix i386 _mm* Eigen EIGEN_* rklt RKLT_AVX* RKLT_BIG_ENDIAN RKLT_EXCEPTIONS "
    "RKLT_FLATTEN RKLT_FLAVOR* RKLT_GNU RKLT_INLINE RKLT_KERNEL RKLT_LOOSE_FLOATS RKLT_NEON "
    "RKLT_NOINLINE RKLT_PORTABLE RKLT_RARELY RKLT_SCALAR RKLT_SCHEDULE RKLT_SURELY_RUN_TIME "
    "RKLT_TRAP RKLT_UNROLL RKLT_VERSION_* RKLT_X86 RKLT_BIT_CAST RKLT_SHARED RKLT_ROLLED ";

/// The types and macros of ISO C and C++ that rklt's headers bring into the global namespace. The
/// error numbers are listed because the standard's pattern for them would refuse EXACT and E8.
inline constexpr std::string_view standard_names =
    " int#_t uint#_t int_fast#_t uint_fast#_t int_least#_t uint_least#_t intmax_t uintmax_t "
    "intptr_t uintptr_t size_t ptrdiff_t max_align_t nullptr_t FILE clock_t div_t double_t "
    "float_t fpos_t lconv ldiv_t lldiv_t mbstate_t time_t timespec tm va_list wint_t NULL BUFSIZ "
    "CHAR_BIT CLOCKS_PER_SEC DBL_EPSILON EOF EXIT_FAILURE EXIT_SUCCESS FLT_EPSILON FP_ILOGB* "
    "FP_INFINITE FP_INT_* FP_LLOGB* FP_NAN FP_NORMAL FP_SUBNORMAL FP_ZERO HUGE_VAL* INFINITY LC_* "
    "L_tmpnam MATH_ERR* NAN SEEK_CUR SEEK_END SEEK_SET WEOF errno math_errhandling stderr stdin "
    "stdout E2BIG EACCES EADDRINUSE EADDRNOTAVAIL EAFNOSUPPORT EAGAIN EALREADY EBADF EBADMSG "
    "EBUSY ECANCELED ECHILD ECONN* EDEADLK EDESTADDRREQ EDOM EEXIST EFAULT EFBIG EHOSTUNREACH "
    "EIDRM EILSEQ EINPROGRESS EINTR EINVAL EIO EISCONN EISDIR ELOOP EMFILE EMLINK EMSGSIZE "
    "ENAMETOOLONG ENETDOWN ENETRESET ENETUNREACH ENFILE ENO* ENXIO EOPNOTSUPP EOVERFLOW "
    "EOWNERDEAD EPERM EPIPE EPROTO* ERANGE EROFS ESPIPE ESRCH ETIME ETIMEDOUT ETXTBSY EWOULDBLOCK "
    "EXDEV ";

/// Each is a macro with _MIN, _MAX or _WIDTH after it.
inline constexpr std::string_view stems_of_limits =
    " INT# INT_FAST# INT_LEAST# INTMAX INTPTR PTRDIFF SIG_ATOMIC SIZE WCHAR WINT CHAR SCHAR SHRT "
    "INT LONG LLONG FLT DBL LDBL UINT# UINT_FAST# UINT_LEAST# UINTMAX UINTPTR UCHAR USHRT UINT "
    "ULONG ULLONG RAND TMP FOPEN FILENAME MB_CUR MB_LEN ";

/// With those of SystemVerilog, as which Verilator reads every file.
inline constexpr std::string_view keywords_of_verilog =
    " accept_on alias always always_comb always_ff always_latch and assert assign assume automatic "
    "before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell "
    "chandle checker class clocking cmos config const constraint context continue cover "
    "covergroup coverpoint cross deassign default defparam design disable dist do edge else end "
    "endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup "
    "endinterface endmodule endpackage endprimitive endprogram endproperty endsequence endspecify "
    "endtable endtask enum event eventually expect export extends extern final first_match for "
    "force foreach forever fork forkjoin function generate genvar highz0 highz1 if iff "
    "ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input "
    "inside instance int integer interconnect interface intersect join join_any join_none large "
    "let liblist library local localparam logic longint macromodule matches medium modport module "
    "nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output "
    "package packed parameter pmos posedge primitive priority program property protected pull0 "
    "pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase "
    "randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos "
    "rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared "
    "sequence shortint shortreal showcancelled signed small soft solve specify specparam static "
    "string strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on "
    "table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 "
    "tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with untyped "
    "use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard "
    "wire with within wone wor wreal xnor xor __* ";

inline bool is_listed(std::string name, std::string_view list) {
  const auto holds = [list](const std::string& word) {
    return list.find(" " + word + " ") != std::string_view::npos;
  };
  if (holds(name)) return true;
  for (std::size_t length = 1; length <= name.size(); ++length) {
    if (holds(name.substr(0, length) + "*")) return true;
  }
  for (const std::string_view bits : {"8", "16", "32", "64"}) {
    const std::size_t place = name.find(bits);
    if (place != std::string::npos) return holds(name.replace(place, bits.size(), "#"));
  }
  return false;
}

inline constexpr std::string_view identifier_letters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";

/// Fails unless `name` is an identifier that `reserved` does not list.
inline void check_identifier(const std::string& name, std::string_view reserved) {
  if (name.empty() || name.size() > 200 ||
      name.find_first_not_of(identifier_letters) != std::string::npos ||
      (name[0] >= '0' && name[0] <= '9')) {
    fail("the name '", name.substr(0, 200),
         "' is not a valid identifier: it must be 1 to 200 ASCII letters, digits and "
         "underscores, and not start with a digit");
  }
  if (is_listed(name, reserved))
    fail("the name '", name, "' is not a valid identifier here: it is reserved");
}

/// For a type in the global namespace, whose name would hide one of the `members` of its base.
inline void check_type_name(const std::string& name, std::string_view members) {
  std::string reserved =
      std::string(keywords_of_c).append(global_names).append(standard_names).append(members);
  for (char capital = 'A'; capital <= 'Z'; ++capital) reserved += {'_', capital, '*', ' '};
  const std::size_t last = name.rfind('_');
  if (last != std::string::npos && is_listed(name.substr(0, last), stems_of_limits) &&
      is_listed(name.substr(last), " _MIN _MAX _WIDTH ")) {
    reserved += name + " ";
  }
  check_identifier(name, reserved);
}

}  // namespace rklt::detail
