#include <exception>
#include <iostream>

#include "commands/commands.hpp"
#include "io/table.hpp"

namespace cli {

int report_errors(int (*program)(int, char**), int argc, char** argv) {
  try {
    const int status = program(argc, argv);
    if (std::cout.flush()) return status;
    std::cerr << "rklt: cannot write to standard output\n";
  } catch (const std::bad_alloc&) {
    std::cerr << "rklt: there is not enough memory\n";
  } catch (const std::exception& error) {
    std::cerr << "rklt: " << readable(error.what()) << '\n';
  }
  return 1;
}

}  // namespace cli
