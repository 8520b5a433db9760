#include "capi/boundary.hpp"

#include <cfenv>
#include <new>

namespace gw::capi {
namespace {

// Fixed in size, so that running out of memory can be reported too.
thread_local char last_message[2048];

int report(int status, const char* text) {
  std::snprintf(last_message, sizeof last_message, "%s", text);
  return status;
}

// The kernel rounds to nearest and computes with infinities, which a host may have set to trap.
class DefaultArithmetic {
 public:
  DefaultArithmetic() {
    std::fegetenv(&callers_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~DefaultArithmetic() { std::fesetenv(&callers_); }

 private:
  std::fenv_t callers_;
};

}  // namespace

int run_guarded(int (*work)(const void*), const void* context) noexcept {
  const DefaultArithmetic arithmetic;
  last_message[0] = '\0';
  try {
    return work(context);
  } catch (const InputError& error) {
    return report(GWCORE_ERROR_INPUT, error.what());
  } catch (const ConvergenceError& error) {
    return report(GWCORE_ERROR_CONVERGENCE, error.what());
  } catch (const std::bad_alloc&) {
    return report(GWCORE_ERROR_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return report(GWCORE_ERROR_INTERNAL, error.what());
  } catch (...) {
    return report(GWCORE_ERROR_INTERNAL, "an unknown exception");
  }
}

int warn(const std::string& text) {
  return report(text.empty() ? GWCORE_OK : GWCORE_WARNING, text.c_str());
}

void check_count(std::size_t count, std::size_t least, std::size_t most) {
  if (count < least || count > most) {
    throw InputError("count must lie between " + std::to_string(least) + " and " +
                     std::to_string(most) + ", not " + std::to_string(count));
  }
}

void check_array(const char* name, const void* array, std::size_t count) {
  if (count > 0) required(name, static_cast<const char*>(array));
}

void check_positive(const char* name, double value) {
  if (!(value > 0 && std::isfinite(value))) {
    throw InputError(std::string(name) + " must be positive and finite, not " + to_text(value));
  }
}

}  // namespace gw::capi

int gwcore_version(void) { return GWCORE_VERSION; }

const char* gwcore_message(void) { return gw::capi::last_message; }
