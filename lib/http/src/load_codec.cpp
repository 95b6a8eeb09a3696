#include <dlfcn.h>
#include <fmt/core.h>

#include <filesystem>

#include "codec.hpp"
#include "core/error.hpp"

namespace logtrip::http {

Codec* load_codec() {
  constexpr std::string_view name = "logtrip-http.so";
  std::error_code fault;
  const std::filesystem::path binary = std::filesystem::read_symlink("/proc/self/exe", fault);
  // With no directory to go by, the working one would be searched.
  if (fault) {
    throw system_fault(R"("listen" needs to know where the program is, and cannot read /proc/self/exe)", fault.value());
  }
  const std::filesystem::path built = binary.parent_path() / name;
  const std::filesystem::path installed = (binary.parent_path() / LOGTRIP_CODEC_DIRECTORY / name).lexically_normal();
  void* const library = ::dlopen((exists(built, fault) ? built : installed).c_str(), RTLD_NOW | RTLD_LOCAL);
  void* const codec = library == nullptr ? nullptr : ::dlsym(library, "logtrip_http_codec_1");
  if (codec == nullptr) {
    throw Error{fmt::format(R"("listen" needs {}, installed or beside the program: {})", name, ::dlerror())};
  }
  return reinterpret_cast<Codec*>(codec);
}

}  // namespace logtrip::http
