#include "originals.hpp"

#include <algorithm>

#include "core/hash.hpp"
#include "family.hpp"
#include "paths.hpp"

namespace logtrip::source {
namespace {

// Thousands of files may share a banner, and each comparison reads both files.
constexpr std::size_t max_alike = 16;

}  // namespace

bool Originals::may_be_copied_to(const std::string& path, const os::FileInfo& info) {
  const Log* namesake = namesake_of(path);
  if (info.size == 0 || (namesake == nullptr && info.size < window_size)) {
    return namesake != nullptr;
  }
  Content content{around_.files, path, info.id, false};
  if (namesake != nullptr && !namesake->streams.empty() && is_copy_of(content, *namesake->streams.back())) {
    return true;
  }
  const std::vector<StreamId> alike = starting_like(content);
  return std::any_of(alike.begin(), alike.end(), [&](StreamId id) {
    const Stream* stream = around_.ledger.find(id);
    return stream != nullptr && is_copy_of(content, *stream);
  });
}

const Log* Originals::namesake_of(const std::string& path) const {
  const std::size_t start = path.size() - name_of(path).size();
  const std::size_t dot = path.rfind('.');
  const std::string extension = dot != std::string::npos && dot > start ? path.substr(dot) : "";
  for (std::size_t cut = path.find_first_of(".-_", start + 1); cut != std::string::npos;
       cut = path.find_first_of(".-_", cut + 1)) {
    for (const std::string& origin : {path.substr(0, cut), path.substr(0, cut) + extension}) {
      const auto log = source_.logs.find(origin);
      if (log != source_.logs.end() && is_relative(name_of(path), name_of(origin))) {
        return &log->second;
      }
    }
  }
  return nullptr;
}

std::vector<StreamId> Originals::starting_like(Content& content) {
  if (!std::exchange(indexed_, true)) {
    for (const auto& [id, stream] : source_.by_file) {
      std::vector<StreamId>& alike = by_head_[stream->print.heads.back()];
      if (stream->print.length >= window_size && !stream->packed && alike.size() < max_alike) {
        alike.push_back(stream->id);
      }
    }
  }
  const auto alike = by_head_.find(hash_bytes(Window{content, window_size}.bytes()));
  return alike == by_head_.end() ? std::vector<StreamId>{} : alike->second;
}

bool Originals::is_copy_of(Content& content, const Stream& stream) {
  if (stream.packed) {
    return false;
  }
  if (stream.content) {
    return is_prefix(content, *stream.content);
  }
  try {
    Content original{around_.files, stream.location, stream.file.id, false};
    return is_prefix(content, original);
  } catch (const Fault& fault) {
    if (fault.error != overtaken && !means_forbidden(fault.error)) {
      throw;
    }
    return content.size() == stream.print.length && stream.print.is_strong() && stream.print.matches(content);
  }
}

}  // namespace logtrip::source
