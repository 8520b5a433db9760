// A test harness small enough that building the tests needs no other package.
#pragma once

#include <complex>
#include <string>

namespace test {

using Complex = std::complex<double>;

bool add(const char* file, const char* name, void (*body)());
// Each ends the test if it fails.
void check(bool holds, const std::string& what, int line);
void check_near(Complex value, Complex expected, double tolerance, const char* what, int line);

}  // namespace test

#define TEST(name)                                                   \
  static void name();                                                \
  static const bool name##_added = test::add(__FILE__, #name, name); \
  static void name()

#define CHECK(condition) test::check(condition, #condition, __LINE__)
#define CHECK_NEAR(value, expected, tolerance) \
  test::check_near(value, expected, tolerance, #value, __LINE__)
