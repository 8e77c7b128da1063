#pragma once

namespace cli {

/// How results are printed. A table is rounded for reading; the others have full precision.
enum class Format { table, csv, json };

}  // namespace cli
