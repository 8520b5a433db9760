#include <cstdlib>
#include <cstring>

#include "methods/method.hpp"

namespace gw {
namespace baseline {
const Backend& build();
}
namespace avx2 {
const Backend& build();
}

const Backend& backend() {
  static const Backend& chosen = []() -> const Backend& {
#ifdef GW_HAS_AVX2
    const char* wanted = std::getenv("GWCORE_INSTRUCTION_SET");
    if (!(wanted && std::strcmp(wanted, "baseline") == 0) && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("fma")) {
      return avx2::build();
    }
#endif
    return baseline::build();
  }();
  return chosen;
}

const char* method_name(Method method) {
  constexpr const char* kNames[] = {"auto", "svm", "eie", "cem", "bie"};
  return kNames[static_cast<int>(method)];
}

Method method_named(const std::string& name) {
  for (Method method : {Method::kAuto, Method::kSvm, Method::kEie, Method::kCem, Method::kBie}) {
    if (name == method_name(method)) return method;
  }
  throw InputError("method must be 'auto', 'svm', 'eie', 'cem' or 'bie', not '" + name + "'");
}

}  // namespace gw
