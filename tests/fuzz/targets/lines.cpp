// The line decoders. Input: a byte for the source's settings, a byte for the size of each read, then the file.
#include <fmt/core.h>

#include "decode/line_splitter.hpp"
#include "decode/record_assembler.hpp"
#include "targets.hpp"

namespace logtrip::fuzz {
namespace {

const decode::RecordShape& shape_for(std::size_t choice) {
  static const std::vector<decode::RecordShape> shapes = [] {
    using enum decode::LineFormat;
    using enum decode::Multiline::Kind;
    std::vector<decode::RecordShape> all{{}, {.format = text}, {.format = docker}, {.format = cri}, {.raw = true}};
    for (const decode::Multiline::Kind kind : {start_pattern, java, python, indented}) {
      all.push_back({.multiline = decode::MultilineRule{{.kind = kind, .start = R"(^\d)"}}});
    }
    return all;
  }();
  return shapes[choice % shapes.size()];
}

class Transcript : decode::LineHandler {
 public:
  Transcript(std::string_view file, const decode::RecordShape& shape, std::size_t read_size)
      : assembler_{shape, terms(), {}, [this, size = file.size()](const auto& record) { note(record, size); }} {
    decode::LineSplitter splitter{*this, terms()};
    for (std::size_t at = 0; at < file.size(); at += read_size) {
      const std::string_view piece = file.substr(at, read_size);
      const std::vector<char> copy(piece.begin(), piece.end());  // so that a read outside it shows
      splitter.feed({copy.data(), copy.size()});
      assembler_.peek(splitter.unfinished(), [](const decode::Record&) {});
    }
    splitter.finish();
    assembler_.finish();
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  static const std::shared_ptr<const search::TermSet>& terms() {
    static const auto set = std::make_shared<const search::TermSet>(std::vector<search::Term>{{.text = "x"}});
    return set;
  }

  void pick(std::string_view lines, search::LineList& picked) const override { search::all_lines(lines, picked); }
  void take_line(const decode::Record& line, Picked /*picked*/) override { assembler_.take(line); }

  void note(const decode::Record& record, std::size_t file_size) {
    require(record.start.offset <= record.end && record.end <= file_size, "a record lies inside its file");
    text_ += fmt::format("{} {} {} {} {}\n", record.start.offset, record.end, record.start.line.value_or(0),
                         record.repeats, record.text);
  }

  std::string text_;
  decode::RecordAssembler assembler_;
};

}  // namespace

void check_lines(std::string_view input) {
  const decode::RecordShape& shape = shape_for(take_choice(input));
  const std::size_t read_size = take_choice(input) + 1;
  require(Transcript{input, shape, read_size}.text() == Transcript{input, shape, decode::max_block_size}.text(),
          "records do not depend on how the file was read");
}

}  // namespace logtrip::fuzz
