#include "time/month_names.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <unordered_map>

#include "core/text.hpp"

namespace logtrip::decode {
namespace {

// German, French, Spanish, Italian, Portuguese, Dutch, the Scandinavian languages, Polish and Russian. No word stands
// for two months.
constexpr std::array<std::string_view, 12> words_of_month{
    "jan januar jän jänner janv janvier ene enero gen gennaio janeiro januari sty stycznia янв января",
    "feb februar fév févr février febrero febbraio fev fevereiro februari lut lutego фев февр февраля",
    "mar mär mrz märz mars marzo março mrt maart marts marca мар марта",
    "apr avr avril abr abril aprile kwi kwietnia апр апреля",
    "may mai mayo mag maggio maio mei maj maja май мая",
    "jun juni juin junio giu giugno junho cze czerwca июн июня",
    "jul juli juil juillet julio lug luglio julho lip lipca июл июля",
    "aug aoû août ago agosto augustus augusti sie sierpnia авг августа",
    "sep sept septembre septiembre set settembre setembro wrz września сен сент сентября",
    "oct okt oktober octobre octubre ott ottobre out outubro paź października окт октября",
    "nov novembre noviembre novembro lis listopada ноя нояб ноября",
    "dec dez dezember déc décembre dic diciembre dicembre dezembro des desember gru grudnia дек декабря"};

constexpr std::size_t longest_word = 16;

std::unordered_map<std::string_view, int> months_by_word() {
  std::unordered_map<std::string_view, int> months;
  int month = 0;
  for (std::string_view words : words_of_month) {
    ++month;
    while (!words.empty()) {
      const std::string_view word = words.substr(0, words.find(' '));
      months.emplace(word, month);
      words.remove_prefix(std::min(word.size() + 1, words.size()));
    }
  }
  return months;
}

}  // namespace

std::size_t other_month_at(std::string_view text, int& month) {
  static const std::unordered_map<std::string_view, int> months = months_by_word();
  std::array<char, longest_word + 1> word{};
  std::size_t size = 0;
  for (; size < std::min(text.size(), word.size()) && (is_letter(text[size]) || (text[size] & 0x80) != 0); ++size) {
    word.at(size) = ascii_lower(text[size]);
  }
  const auto found = size < 3 ? months.end() : months.find({word.data(), size});
  if (found == months.end()) {
    return 0;
  }
  month = found->second;
  const bool has_dot = size + 1 < text.size() && text[size] == '.' && !is_digit(text[size + 1]);
  return has_dot ? size + 1 : size;
}

}  // namespace logtrip::decode
