#include "commands/commands.hpp"

int main(int argc, char** argv) { return cli::report_errors(cli::show_demo, argc, argv); }
