#include "alert/alert.hpp"
#include "kind_names.hpp"

namespace logtrip::alert {

std::string_view name_of(Kind kind) { return kind_names.at(static_cast<std::size_t>(kind)); }

}  // namespace logtrip::alert
