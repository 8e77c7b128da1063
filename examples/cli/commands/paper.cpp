#include <algorithm>
#include <iostream>
#include <utility>

#include "commands/commands.hpp"
#include "commands/scoring.hpp"
#include "io/folders.hpp"
#include "paper/tables.hpp"

namespace cli {
namespace {

PictureFile in_papers_gray(const Path& path) {
  PictureFile file = read_picture(path);
  file.picture = rklt::to_gray(file.picture, rklt::Conventions::paper);
  return file;
}

ImageTable table_of(const Path& path, const PictureFile& file) {
  for (const std::string& doubt : doubts_about(file, std::nullopt)) warn_about(path, doubt);
  return {path.string(), recognize(file.picture), image_figures(file.picture)};
}

/// Such as "Lena (4.2.04), Moon (5.1.09)". Empty if the `tables` have all of the paper's pictures.
std::string missing_from(const std::vector<ImageTable>& tables) {
  std::string names;
  for (const quoted::Picture& picture : quoted::pictures) {
    const auto shows = [&picture](const ImageTable& table) { return table.known == &picture; };
    if (std::any_of(tables.begin(), tables.end(), shows)) continue;
    names += std::string(names.empty() ? "" : ", ") + picture.name + " (" + picture.number + ")";
  }
  return names;
}

/// A folder stands for those of the paper's pictures that it holds.
void add_folder(const std::string& folder, std::vector<ImageTable>& tables) {
  const std::size_t before = tables.size();
  for (const Path& path : find_pictures({folder}, true)) {
    try {
      const PictureFile file = in_papers_gray(path);
      if (recognize(file.picture) != nullptr) tables.push_back(table_of(path, file));
    } catch (const std::runtime_error& error) {
      std::cerr << "rklt: warning: skipped " << readable(error.what()) << '\n';
    }
  }
  if (tables.size() > before) return;
  throw std::runtime_error(folder + ": it holds none of the paper's pictures, which are " +
                           missing_from({}) + " of USC-SIPI; name a file to measure another");
}

}  // namespace

void run(const PaperOptions& options) {
  std::vector<ImageTable> tables;
  for (const std::string& path : options.paths) {
    if (std::error_code unknown; std::filesystem::is_directory(path, unknown)) {
      add_folder(path, tables);
    } else {
      tables.push_back(table_of(path, in_papers_gray(path)));
    }
  }
  write_paper(std::cout, tables, options.format);
  if (const std::string missing = missing_from(tables);
      !missing.empty() && options.format == Format::table) {
    std::cout << "\nFor the paper's image table, give these pictures of USC-SIPI, or their folder: "
              << missing << '\n';
  }
}

}  // namespace cli
