// Many alerts folded into one.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "alert/alert.hpp"
#include "core/saved.hpp"
#include "core/size.hpp"

namespace logtrip::deliver {

class Digest {
 public:
  // Texts past the first bound are only counted, and a text past the second is cut.
  static constexpr std::size_t max_texts = 1000;
  static constexpr std::size_t max_text_size = 2 * kibibyte;

  void count(const std::string& rule, Severity severity, std::uint64_t alerts = 1);
  void count_with_text(const alert::Alert& alert);

  [[nodiscard]] bool empty() const { return rules_.empty(); }
  [[nodiscard]] std::uint64_t total() const;

  // Leaves it empty. The message reads "7 alerts <what>: disk (5), cpu (2)". The caller sets id, time and host.
  [[nodiscard]] alert::Alert take(std::string_view rule, std::string_view what);

  void restore(Unpacker& record);
  void save(Packer& record) const;

 private:
  struct Folded {
    std::uint64_t count = 0;
    std::vector<std::string> texts;
  };

  std::map<std::string, Folded> rules_;
  std::size_t texts_ = 0;
  Severity highest_ = Severity::info;
};

}  // namespace logtrip::deliver
