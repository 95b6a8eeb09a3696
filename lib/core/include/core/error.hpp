// The one exception that logtrip throws for faults a user can mend. Its text is ready to print.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>

namespace logtrip {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// "No such file or directory" for ENOENT.
[[nodiscard]] inline std::string system_reason(int error_number) {
  return std::generic_category().message(error_number);
}

// system_fault("cannot open app.log", errno) reads "cannot open app.log: Permission denied".
[[nodiscard]] inline Error system_fault(std::string_view what, int error_number) {
  return Error{std::string{what} + ": " + system_reason(error_number)};
}

}  // namespace logtrip
