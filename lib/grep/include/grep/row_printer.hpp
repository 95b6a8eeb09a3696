// Writes FILE:LINE:TEXT. With neither colour nor escaping it allocates nothing for a row.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "os/output.hpp"
#include "search/term_set.hpp"

namespace logtrip::grep {

struct RowStyle {
  std::shared_ptr<const search::TermSet> coloured;  // the terms to mark; null for no colour at all
  bool escape_controls = false;
};

class RowPrinter {
 public:
  // Rows start with `file` if there is one. The output must outlive the printer.
  RowPrinter(os::Output& output, RowStyle style, const std::optional<std::string>& file = std::nullopt);

  // An unknown line number is written as "?".
  void begin_row(std::optional<std::uint64_t> line, std::string_view text);
  void add_text(std::string_view text);
  void end_row() { output_->write("\n"); }

 private:
  void add_number(std::optional<std::uint64_t> number);
  void add_marked_text(std::string_view text);

  os::Output* output_;
  RowStyle style_;
  std::string prefix_;
};

}  // namespace logtrip::grep
