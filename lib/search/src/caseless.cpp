#include "search/caseless.hpp"

#include "core/text.hpp"
#include "fold.hpp"

namespace logtrip::search {

std::string caseless(std::string_view text) {
  return needs_folding(text) ? ascii_lower(fold(text).text) : ascii_lower(text);
}

}  // namespace logtrip::search
