// Standard output, and how the user wants it written.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "alert/alert.hpp"
#include "alert/render.hpp"
#include "cli/arguments.hpp"
#include "core/json.hpp"
#include "os/output.hpp"

namespace logtrip::cli {

enum class Paint : std::uint8_t { strong, faint, good, bad };

class Console {
 public:
  // Reads --format and --color. Throws UsageError.
  Console(os::Output& output, const Arguments& arguments);

  [[nodiscard]] os::Output& output() { return output_; }
  [[nodiscard]] bool wants_json() const { return json_; }
  [[nodiscard]] bool is_terminal() const { return terminal_; }
  [[nodiscard]] alert::Colour colour() const { return colour_ ? alert::Colour::on : alert::Colour::off; }

  // With control bytes escaped, and in colour if that is on.
  [[nodiscard]] std::string paint(Paint paint, std::string_view text) const;

  void print_line(std::string_view text = {}) { output_.write_line(text); }
  void print(const JsonObject& object) { print_line(object.str()); }
  void print(const alert::Alert& alert);

 private:
  os::Output& output_;
  bool json_;
  bool terminal_;
  bool colour_;
};

// "user=root ip=192.0.2.1"
[[nodiscard]] std::string pairs_text(const NamedValues& values);

// As grep names a file in its rows.
[[nodiscard]] inline std::string name_in_rows(const std::string& path) {
  return path == "-" ? "(standard input)" : path;
}

// "1 rule", "2 rules"
[[nodiscard]] std::string counted(std::uint64_t count, std::string_view noun);

}  // namespace logtrip::cli
