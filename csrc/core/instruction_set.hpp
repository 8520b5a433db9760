// The arithmetic is compiled once for each instruction set. This chooses among the builds.
#pragma once

#include <cstdlib>
#include <cstring>

namespace gw {

inline bool is_limited_to(const char* instruction_set) {
  const char* limit = std::getenv("GWCORE_INSTRUCTION_SET");
  return limit && std::strcmp(limit, instruction_set) == 0;
}

#ifdef GW_HAS_AVX2
inline bool uses_avx2() {
  return !is_limited_to("baseline") && __builtin_cpu_supports("avx2") &&
         __builtin_cpu_supports("fma");
}
inline bool uses_avx512() {
  return uses_avx2() && !is_limited_to("avx2") && __builtin_cpu_supports("avx512f");
}
#endif

}  // namespace gw
