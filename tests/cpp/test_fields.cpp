// Fields against Maxwell's equations, the boundary conditions and their stated power.
#include <algorithm>

#include "guides.hpp"

constexpr double kImpedance = 376.730313412;

// E and Z0 H at one point.
static Values scaled_fields(const Field& field, Complex point) {
  Values values = evaluate(field, {point});
  for (int i = 3; i < 6; ++i) values[i] *= kImpedance;
  return values;
}

static double largest(const Values& values) {
  double most = 0;
  for (Complex value : values) most = std::max(most, std::abs(value));
  return most;
}

// The z components of both curl equations, and the x component of Faraday's, with k0 = 1 and mu
// = 1.
static void check_maxwell(const Field& field, Complex n, Complex point, double eps_z) {
  const double h = 1e-3;
  const Complex i(0, 1);
  const Values f = scaled_fields(field, point);
  const auto derivative = [&](int component, Complex along) {
    return (scaled_fields(field, point + h * along)[component] -
            scaled_fields(field, point - h * along)[component]) /
           (2 * h);
  };
  const double tolerance = 1e-5 * largest(f);
  CHECK(tolerance > 0);
  CHECK_NEAR(derivative(1, 1) - derivative(0, i), i * f[5], tolerance);
  CHECK_NEAR(derivative(4, 1) - derivative(3, i), -i * eps_z * f[2], tolerance);
  CHECK_NEAR(derivative(2, i) - i * n * f[1], i * f[3], tolerance);
}

static void check_continuity(const Field& field, Complex point, Complex tangent, double tolerance) {
  const Complex step = 1e-9 * tangent * Complex(0, 1);
  const Values in = scaled_fields(field, point + step), out = scaled_fields(field, point - step);
  for (int first : {0, 3}) {
    const auto along = [&](const Values& f) {
      return f[first] * tangent.real() + f[first + 1] * tangent.imag();
    };
    CHECK_NEAR(along(in), along(out), tolerance * largest(in));
    CHECK_NEAR(in[first + 2], out[first + 2], tolerance * largest(in));
  }
}

TEST(fields_of_a_rod_solve_the_boundary_problem) {
  const Field field = field_of(refine(table3_rod(), 2.2), 0);  // outlives its guide and modes
  check_maxwell(field, kTable3Modes[4], {1.1, -0.7}, 3);
  check_maxwell(field, kTable3Modes[4], {-3, 2}, 2.5);
  check_continuity(field, std::polar(kPi, 0.4), std::polar(1., 0.4 + kPi / 2), 1e-6);
}

TEST(fields_of_a_triangle_solve_the_boundary_problem) {
  const Field field = field_of(solve(table6_triangle()), 1);
  check_maxwell(field, kTable6Modes[1], {1.1, -0.7}, 3);
  check_maxwell(field, kTable6Modes[1], {-2.3, 0.2}, 2);
  check_continuity(field, 0.8 * kPi, {0, 1}, 1e-6);
}

TEST(fields_of_a_rectangle_solve_the_boundary_problem) {
  gwcore_options options = options_for();
  options.tol = 1e-6;
  const Guide guide = make_guide({{rectangle(4, 2), gyroelectric(4, 0.8, 3.5)}}, isotropic(2));
  const Field field = field_of(refine(guide, 1.7669, options), 0);
  check_maxwell(field, 1.7669110036552, {1.1, -0.3}, 3.5);
  check_continuity(field, {0.5, -1}, 1, 1e-3);
}

TEST(a_mode_carries_one_watt_in_the_guides_unit) {
  const double radius = 2, unit = 1e-3;
  const Complex centre(7, -3);
  const Guide guide = make_guide({{circle(radius), gyroelectric(4, 5.5, 3), 7, -3}}, isotropic(2.5),
                                 kPi / radius, unit);
  // The flux of a rod's mode depends on the radius alone. No midpoint lies on the boundary.
  const int count = 2000;
  const double step = 4 * radius / count;
  Values points;
  for (int j = 0; j < count; ++j) points.push_back(centre + (j + 0.5) * step);
  const Values f = evaluate(field_of(solve(guide), 0), points);
  double power = 0;
  for (int j = 0; j < count; ++j) {
    const Complex flux =
        f[j] * std::conj(f[4 * count + j]) - f[count + j] * std::conj(f[3 * count + j]);
    power += flux.real() / 2 * 2 * kPi * (j + 0.5) * step * step * unit * unit;
  }
  CHECK_NEAR(power, 1, 1e-5);
}
