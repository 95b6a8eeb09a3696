#include "rotation/other_locations.hpp"

#include <algorithm>
#include <string_view>
#include <unordered_set>
#include <utility>

#include "core/hash.hpp"
#include "discover/paths.hpp"
#include "rotation/rotated_names.hpp"

namespace logtrip::follow {
namespace {

// logs/a/old is nearer to logs/a than to logs/b, and so is archive/a.
std::pair<std::size_t, std::ptrdiff_t> nearness(std::string_view origin, std::string_view log) {
  std::size_t shared = 0;
  for (std::size_t start = log.find('/'), end = 0; (end = log.find('/', start + 1)) != std::string_view::npos;
       start = end) {
    shared += origin.find(log.substr(start, end + 1 - start)) != std::string_view::npos ? 1U : 0U;
  }
  return {shared, -std::count(log.begin(), log.end(), '/')};
}

const std::string& nearest(const std::string& origin, const std::set<std::string>& namesakes) {
  const auto above = namesakes.find(join(directory_of(directory_of(origin)), name_of(origin)));
  return *(above != namesakes.end()
               ? above
               : std::max_element(namesakes.begin(), namesakes.end(), [&](const std::string& a, const std::string& b) {
                   return nearness(origin, a) < nearness(origin, b);
                 }));
}

// The live paths that names point to, and at which there is no log.
std::unordered_set<std::string> vacant_origins(FollowedSource& source, std::span<const std::string* const> others) {
  std::unordered_set<std::string> vacant;
  const auto add = [&](const std::vector<std::string>& origins) {
    if (std::none_of(origins.begin(), origins.end(), [&](const auto& it) { return source.logs.contains(it); })) {
      vacant.insert(origins.begin(), origins.end());
    }
  };
  for (auto& [path, log] : source.logs) {
    add(origins_of(log));
    for (const Stream* stream : log.streams) {
      if (stream->phase != Phase::live && directory_of(stream->location) != directory_of(log.target)) {
        add(origins_of(stream->location));
      }
    }
  }
  for (const std::string* path : others) {
    add(origins_of(*path));
  }
  for (const auto& [path, modified] : source.other_locations.declared) {
    add(origins_of(path));
  }
  for (const std::string* path : others) {
    vacant.erase(*path);
  }
  return vacant;
}

}  // namespace

void map_other_locations(FollowedSource& source, std::span<const std::string* const> others) {
  const std::unordered_set<std::string> vacant = vacant_origins(source, others);
  std::uint64_t signature = 0;
  std::unordered_map<std::string_view, std::set<std::string>> logs_by_name;
  for (const std::string& origin : vacant) {
    logs_by_name[name_of(origin)];
    signature += hash_bytes(origin);
  }
  const auto offer = [&](const std::string& path, const std::string& target) {
    if (const auto namesakes = logs_by_name.find(name_of(target)); namesakes != logs_by_name.end()) {
      namesakes->second.insert(path);
      signature += hash_bytes(path, 1);
    }
  };
  if (!vacant.empty()) {
    for (const auto& [path, log] : source.logs) {
      offer(path, log.target);
    }
    for (const std::string* path : others) {
      offer(*path, *path);
    }
  }

  OtherLocations& other_locations = source.other_locations;
  if (std::exchange(other_locations.signature, signature) == signature) {
    return;
  }
  other_locations.logs.clear();
  other_locations.directories.clear();
  for (const std::string& origin : vacant) {
    if (const std::set<std::string>& namesakes = logs_by_name.at(name_of(origin)); !namesakes.empty()) {
      const std::string& log = other_locations.logs[origin] = nearest(origin, namesakes);
      other_locations.directories[log].insert(directory_of(origin));
    }
  }
}

const std::set<std::string>& outlying_directories(const Log& log) {
  static const std::set<std::string> none;
  const auto& all = log.source->other_locations.directories;
  const auto found = all.find(log.path);
  return found == all.end() ? none : found->second;
}

Log* claimant_of(FollowedSource& source, const std::string& path, std::span<const std::string> origins) {
  for (const std::string& origin : origins) {
    const auto outlying = source.other_locations.logs.find(origin);
    const bool is_beside = outlying == source.other_locations.logs.end();
    const auto log = source.logs.find(is_beside ? origin : outlying->second);
    if (log != source.logs.end() && log->first != path &&
        (!is_beside || form_of(name_of(path), name_of(origin)) == Form::numbered)) {
      return &log->second;
    }
  }
  return nullptr;
}

bool are_of_a_series(const Log& log, const std::string& path, const std::string& other) {
  const Form form = form_of(name_of(path), name_of(log.target));
  return form != Form::other && form == form_of(name_of(other), name_of(log.target)) &&
         directory_of(path) == directory_of(other);
}

bool is_known_to_rotate_to(const Log& log, const std::string& path) {
  return (!log.source->rotated.paths.empty() && log.source->rotated.covers(path)) ||
         std::any_of(log.streams.begin(), log.streams.end(),
                     [&](const Stream* stream) { return are_of_a_series(log, path, stream->location); });
}

const std::vector<std::string>& origins_of(Log& log) {
  if (!log.origins) {
    log.origins = origins_of(log.path);
  }
  return *log.origins;
}

}  // namespace logtrip::follow
