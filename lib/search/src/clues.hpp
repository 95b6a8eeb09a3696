// The literals that regexes require, each listed once however many regexes share it, and which regexes they wake.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "search/findings.hpp"
#include "search/regex.hpp"

namespace logtrip::search {

class Clues {
 public:
  // A position in texts().
  using Id = TermId;

  void add(TermId term, const Regex& regex);

  [[nodiscard]] const std::vector<std::string>& texts() const { return texts_; }
  // Adds the regexes that may match a text which holds exactly these clues.
  void wake(const Findings& seen, Findings& findings) const;

 private:
  struct Sleeper {
    TermId term = 0;
    std::vector<Id> also_needs;
  };

  Id id_of(const std::string& text);

  std::vector<std::string> texts_;
  std::unordered_map<std::string, Id> ids_;
  std::vector<std::vector<Sleeper>> sleepers_;  // by Id
};

}  // namespace logtrip::search
