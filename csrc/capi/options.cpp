#include "capi/options.hpp"

#include <algorithm>
#include <cstring>
#include <iterator>
#include <utility>

#include "capi/boundary.hpp"

namespace gw::capi {
namespace {

// In the order of their codes.
constexpr Method kMethods[] = {Method::kAuto, Method::kSvm, Method::kEie, Method::kCem,
                               Method::kBie};
constexpr std::size_t kFirstVersionSize = offsetof(gwcore_options, threads) + sizeof(int);
constexpr std::size_t kLargestOptionsSize = 1024;
constexpr int kMatrixOrder = 12;

// Members that the caller does not know stay zero, and so must those that we do not know.
gwcore_options in_this_version(const gwcore_options* given) {
  gwcore_options known{};
  if (!given) return known;
  if (given->size < kFirstVersionSize || given->size > kLargestOptionsSize) {
    throw InputError("options: size must be sizeof(gwcore_options), not " +
                     std::to_string(given->size));
  }
  const std::size_t shared = std::min(given->size, sizeof known);
  const auto* bytes = reinterpret_cast<const unsigned char*>(given);
  if (std::any_of(bytes + shared, bytes + given->size, [](int byte) { return byte != 0; })) {
    throw InputError("options: a member is set that only a later version of gwcore knows");
  }
  std::memcpy(&known, given, shared);
  return known;
}

}  // namespace

Settings search_settings(const gwcore_options* given) {
  const gwcore_options known = in_this_version(given);
  if (known.method < 0 || known.method >= static_cast<int>(std::size(kMethods))) {
    throw InputError("method must be one of GWCORE_AUTO to GWCORE_BIE, not " +
                     std::to_string(known.method));
  }
  for (const auto& [name, value] : {std::pair{"num_modes", known.num_modes},
                                    {"order", known.order},
                                    {"nodes", known.nodes},
                                    {"threads", known.threads}}) {
    if (value < 0) throw InputError(std::string(name) + " must not be negative");
  }
  Options options;
  options.method = kMethods[known.method];
  if (known.tol != 0) options.tol = known.tol;
  const Complex low = from_c(known.window_low), high = from_c(known.window_high);
  if (low != 0. || high != 0.) {
    if (!(0 <= low.real() && low.real() < high.real() && low.imag() <= high.imag())) {
      throw InputError("window must run from low to high within Re n_eff >= 0, not from " +
                       point_text(low) + " to " + point_text(high));
    }
    options.window = Window{low, high};
    options.real_window = low.imag() == 0 && high.imag() == 0;
  }
  options.leaky = known.leaky != 0;
  options.num_modes = known.num_modes;
  options.order = known.order;
  options.nodes = known.nodes;
  return {options, known.threads};
}

Settings matrix_settings(const gwcore_options* given) {
  Settings settings = search_settings(given);
  Options& options = settings.options;
  if (options.method == Method::kAuto) options.method = Method::kEie;
  if (options.order == 0) options.order = kMatrixOrder;
  if (options.order > limit::kOrder) {
    throw InputError("order must lie between 1 and " + std::to_string(limit::kOrder));
  }
  return settings;
}

int method_code(Method method) {
  return static_cast<int>(std::find(std::begin(kMethods), std::end(kMethods), method) - kMethods);
}

}  // namespace gw::capi
