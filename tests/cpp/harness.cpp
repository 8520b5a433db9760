#include "harness.hpp"

#include <cstdio>
#include <stdexcept>
#include <vector>

namespace test {
namespace {

struct Case {
  std::string title;
  void (*body)();
};

std::vector<Case>& cases() {
  static std::vector<Case> all;
  return all;
}

}  // namespace

bool add(const char* file, const char* name, void (*body)()) {
  const std::string path = file;
  cases().push_back({path.substr(path.rfind('/') + 1) + ": " + name, body});
  return true;
}

void check(bool holds, const std::string& what, int line) {
  if (!holds) throw std::runtime_error("line " + std::to_string(line) + ": " + what);
}

void check_near(Complex value, Complex expected, double tolerance, const char* what, int line) {
  if (std::abs(value - expected) <= tolerance) return;
  char text[160];
  std::snprintf(text, sizeof text, " is %.15g%+.15gi, not within %.1e of %.15g%+.15gi",
                value.real(), value.imag(), tolerance, expected.real(), expected.imag());
  check(false, what + std::string(text), line);
}

}  // namespace test

// Runs the tests whose file or name contains the argument, and fails if there is none.
int main(int argc, char** argv) {
  int ran = 0, failed = 0;
  for (const auto& [title, body] : test::cases()) {
    if (argc > 1 && title.find(argv[1]) == std::string::npos) continue;
    ++ran;
    try {
      body();
      std::printf("passed %s\n", title.c_str());
    } catch (const std::exception& failure) {
      ++failed;
      std::printf("FAILED %s\n  %s\n", title.c_str(), failure.what());
    }
    std::fflush(stdout);
  }
  std::printf("%d of %d passed\n", ran - failed, ran);
  return ran == 0 || failed > 0;
}
