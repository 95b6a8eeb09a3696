#include "output/table.hpp"

#include <algorithm>

namespace logtrip::cli {
namespace {

// One long cell pushes the rest of its own row aside, and not every other row too.
constexpr std::size_t max_column_width = 60;

std::size_t characters_in(std::string_view text) {
  return static_cast<std::size_t>(
      std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; }));
}

}  // namespace

Table::Table(std::initializer_list<Column> columns) : columns_(columns), widths_(columns.size()) {
  Row titles;
  for (const Column& column : columns) {
    titles.push_back({std::string{column.title}, Paint::faint});
  }
  add(std::move(titles));
}

void Table::add(Row row) {
  while (!row.empty() && row.back().text.empty()) {
    row.pop_back();
  }
  for (std::size_t index = 0; index < row.size(); ++index) {
    row[index].text = escape_controls(row[index].text);
    widths_.at(index) = std::clamp(characters_in(row[index].text), widths_.at(index), max_column_width);
  }
  rows_.push_back(std::move(row));
}

void Table::print(Console& console, std::string_view indent) const {
  for (const Row& row : rows_) {
    std::string line{indent};
    for (std::size_t index = 0; index < row.size(); ++index) {
      const Cell& cell = row[index];
      const std::string padding(widths_[index] - std::min(widths_[index], characters_in(cell.text)), ' ');
      const std::string text = cell.paint ? console.paint(*cell.paint, cell.text) : cell.text;
      line += columns_[index].align == Align::right ? padding + text : text + padding;
      line += "  ";
    }
    line.erase(line.find_last_not_of(' ') + 1);
    console.print_line(line);
  }
}

}  // namespace logtrip::cli
