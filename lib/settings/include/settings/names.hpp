// Names that one part of a config defines and another refers to.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "settings/value.hpp"

namespace logtrip::settings {

// The sources, the sinks or the rules of all files, by name.
class Names {
 public:
  explicit Names(std::string_view noun) : noun_(noun) {}

  // Reports a name that is taken.
  void define(const std::string& name, const Location& location, Report& report);
  // After a file could not be read, a name that is missing may well be in it.
  void accept_any() { accepts_any_ = true; }

  // The defined name that a value gives, or several of them.
  [[nodiscard]] std::string refer(const Value& value) const;
  [[nodiscard]] std::vector<std::string> refer_to_some(const Value& value) const;

 private:
  std::string_view noun_;
  std::map<std::string, Location, std::less<>> locations_;
  bool accepts_any_ = false;
};

}  // namespace logtrip::settings
