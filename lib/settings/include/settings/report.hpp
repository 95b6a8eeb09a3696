// What one load has found wrong so far, and how much of each limit it has used.
#pragma once

#include <cstddef>
#include <functional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"
#include "settings/diagnostic.hpp"
#include "settings/inputs.hpp"
#include "settings/limits.hpp"

namespace logtrip::settings {

// Ends a load early, where reading on would cost too much. Any other fault is noted and the load goes on.
class Refusal : public std::runtime_error {
 public:
  Refusal(Location location, const std::string& message);
  [[nodiscard]] const Location& location() const { return location_; }

 private:
  Location location_;
};

class Allowance {
 public:
  Allowance(std::size_t limit, std::string_view unit) : limit_(limit), unit_(unit) {}

  // Throws Refusal when the limit is passed.
  void spend(std::size_t amount, const Location& location);
  [[nodiscard]] std::size_t spent() const { return spent_; }

 private:
  std::size_t limit_;
  std::string_view unit_;
  std::size_t spent_ = 0;
};

struct Budget {
  Allowance files{max_files, "files"};
  Allowance yaml_values{max_yaml_values, "values, with its aliases expanded"};
  Allowance yaml_text{max_yaml_text, "bytes of text, with its aliases expanded"};
  Allowance list_bytes{max_list_bytes, "bytes in list files"};
  Allowance literals{max_literals, "literals and list entries"};
  Allowance regexes{max_regexes, "regexes"};
};

class Report {
 public:
  // Throws Refusal after max_diagnostics errors.
  void error(const Location& location, const std::string& message);
  void warn(const Location& location, const std::string& message);
  void note_refusal(const Refusal& refusal);

  [[nodiscard]] bool has_errors() const { return errors_ > 0; }
  [[nodiscard]] std::vector<Diagnostic> sorted() const;

 private:
  bool add(Diagnostic diagnostic);

  std::vector<Diagnostic> diagnostics_;
  std::set<std::string> seen_;  // an alias shows one fault to several readers
  std::size_t errors_ = 0;
  std::size_t warnings_ = 0;
};

// What every reader shares during one load.
struct Loading {
  LoadOptions options;
  Report report;
  Budget budget;
  KeptReadings kept;
  // The files that a list's path or glob names now. Throws Error.
  std::function<std::vector<std::string>(const ListPath&)> find_lists;

  // What `read` gave when this question was first asked, in this load or in the one that it repeats.
  template <typename Read>
  const std::string& read_once(const std::string& question, const Read& read) {
    const auto known = kept.find(question);
    return (known != kept.end() ? known : kept.emplace(question, read()).first)->second;
  }
};

}  // namespace logtrip::settings
