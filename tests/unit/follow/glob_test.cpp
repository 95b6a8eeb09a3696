#include "follow/glob.hpp"

#include <sys/stat.h>

#include <catch2/catch.hpp>

#include "folder.hpp"

namespace logtrip::follow {
namespace {

using Names = std::vector<std::string>;

Names expand_in(const Folder& folder, const Names& paths, const Names& exclude = {}) {
  SourceSettings source;
  for (const std::string& path : paths) {
    source.paths.push_back(folder.path(path));
  }
  for (const std::string& pattern : exclude) {
    source.exclude.push_back(pattern.find('/') == std::string::npos ? pattern : folder.path(pattern));
  }
  Names names = expand(source);
  for (std::string& name : names) {
    name.erase(0, folder.path("").size());
  }
  return names;
}

TEST_CASE("globs name regular files") {
  const Folder folder;
  for (const char* name : {"a.log", "b.log", "b.txt", ".c.log", "x[1].txt", "d/e.log", "d/f/g.log", ".h/i.log"}) {
    folder.write(name, "");
  }
  REQUIRE(::mkfifo(folder.path("fifo.log").c_str(), 0600) == 0);

  const struct {
    const char* name;
    Names paths;
    Names exclude;
    Names found;
  } cases[] = {
      {"a plain name", {"a.log"}, {}, {"a.log"}},
      {"a missing name", {"no/such.log"}, {}, {}},
      {"a star skips dot files and FIFOs", {"*.log"}, {}, {"a.log", "b.log"}},
      {"a leading dot", {".*.log"}, {}, {".c.log"}},
      {"one character and a class", {"?.[st]xt"}, {}, {"b.txt"}},
      {"a name matches itself", {"x[1].txt"}, {}, {"x[1].txt"}},
      {"one level", {"*/*.log"}, {}, {"d/e.log"}},
      {"any depth", {"**/*.log"}, {}, {"a.log", "b.log", "d/e.log", "d/f/g.log"}},
      {"all below", {"d/**"}, {}, {"d/e.log", "d/f/g.log"}},
      {"patterns that overlap", {"b.*", "*.log"}, {}, {"a.log", "b.log", "b.txt"}},
      {"an excluded base name", {"**/*.log"}, {"[ag]*"}, {"b.log", "d/e.log"}},
      {"an excluded directory", {"**/*.log"}, {"d/f"}, {"a.log", "b.log", "d/e.log"}},
  };
  for (const auto& c : cases) {
    CAPTURE(c.name);
    CHECK(expand_in(folder, c.paths, c.exclude) == c.found);
  }
}

TEST_CASE("globs follow links, but neither in circles nor to one file twice") {
  const Folder folder;
  folder.write("logs/a.log", "");
  folder.write("elsewhere/b.log", "");
  folder.link("logs/alias.log", "logs/a.log");
  folder.link("logs/dangling.log", "nothing");
  folder.link("logs/more", "elsewhere");
  folder.link("logs/round", "logs");
  CHECK(expand_in(folder, {"logs/**/*.log"}) == Names{"logs/a.log", "logs/more/b.log"});
}

TEST_CASE("a path is a glob if it has a wildcard") {
  CHECK(is_glob("a/*.log"));
  CHECK(is_glob("a[12].log"));
  CHECK_FALSE(is_glob("/var/log/a-b.log"));
}

}  // namespace
}  // namespace logtrip::follow
