// Prints or counts the lines of one file that hold any of a set of terms, as `grep -n` does. No rules, fields or times.
//
//   Search search{terms, RowPrinter{output, {.escape_controls = true}}};
//   read_to_end(*follow::open_input(path), search, {.threads = 4});
//   output.flush();
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "decode/line_splitter.hpp"
#include "grep/read.hpp"
#include "grep/row_printer.hpp"
#include "search/term_set.hpp"

namespace logtrip::grep {

class Spool;

class Search final : public BlockReceiver, private decode::LineHandler {
 public:
  // With no printer it only counts.
  Search(std::shared_ptr<const search::TermSet> terms, std::optional<RowPrinter> printer);
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;
  ~Search() override;

  void select(std::string_view block, decode::PickedLines& selection) const override;
  // Throws os::OutputFailure, and Error if a line that is too long for memory matched and could not be kept on disk.
  void feed(std::string_view block, const decode::PickedLines* ahead) override { splitter_.feed(block, ahead); }
  void finish() override { splitter_.finish(); }

  [[nodiscard]] std::uint64_t matching_lines() const { return matching_lines_; }

 private:
  void pick(std::string_view whole_lines, search::LineList& picked) const override;
  void take_line(const decode::Record& line, Picked picked) override;
  void take_overflow(std::string_view bytes) override;
  void take_long_line(const decode::Record& line);

  std::shared_ptr<const search::TermSet> terms_;
  std::optional<RowPrinter> printer_;
  decode::LineSplitter splitter_;
  std::unique_ptr<Spool> spool_;  // the present line past decode::max_record_size
  std::uint64_t matching_lines_ = 0;
  bool warned_of_length_ = false;
};

}  // namespace logtrip::grep
