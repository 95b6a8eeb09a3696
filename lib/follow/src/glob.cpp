#include "follow/glob.hpp"

#include <map>
#include <set>

#include "core/error.hpp"
#include "core/log.hpp"
#include "selection.hpp"

namespace logtrip::follow {
namespace {

struct RegularFiles final : SearchVisitor {
  void found(const std::string& path, const os::FileInfo& info) override {
    if (info.kind == os::FileKind::regular) {
      ids.emplace(path, info.id);
    }
  }
  void searched(const std::string& /*directory*/) override {}
  void failed(const std::string& path, int error) override {
    if (failures.insert(path).second) {
      log::warning(system_fault("cannot read " + path, error).what());
    }
  }

  std::map<std::string, os::FileId> ids;
  std::set<std::string> failures;
};

}  // namespace

bool is_glob(std::string_view path) { return path.find_first_of("*?[") != std::string_view::npos; }

std::vector<std::string> expand(const spec::Source& source) {
  os::SystemFileSystem files;
  Directories directories{files};
  RegularFiles found;
  Selection{source.paths, source.exclude}.search(files, directories, found);

  std::vector<std::string> paths;
  std::set<os::FileId> taken;
  for (const auto& [path, id] : found.ids) {
    if (taken.insert(id).second) {
      paths.push_back(path);
    }
  }
  return paths;
}

}  // namespace logtrip::follow
