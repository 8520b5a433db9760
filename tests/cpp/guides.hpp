// Short ways to make and read the handles of gwcore.h, and the guides that several tests use.
// Reference values are those of tests/reference.
#pragma once

#include <gwcore.h>

#include <cmath>
#include <memory>
#include <vector>

#include "harness.hpp"

#define CHECK_OK(call) test::check_status(call, GWCORE_OK, "", #call, __LINE__)
// The message must hold `word`.
#define CHECK_STATUS(call, status, word) test::check_status(call, status, word, #call, __LINE__)
#define CHECK_REFUSED(call, word) CHECK_STATUS(call, GWCORE_ERROR_INPUT, word)

namespace test {

inline constexpr double kPi = 3.14159265358979323846;

using Shape = std::shared_ptr<gwcore_shape>;
using Guide = std::shared_ptr<gwcore_guide>;
using Modes = std::shared_ptr<gwcore_modes>;
using Field = std::shared_ptr<gwcore_field>;
using Values = std::vector<Complex>;

inline void check_status(int status, int expected, const char* word, const char* call, int line) {
  const std::string message = gwcore_message();
  check(status == expected && message.find(word) != std::string::npos &&
            message.empty() == (status == GWCORE_OK),
        call + (" gave " + std::to_string(status)) + ": " + message, line);
}

template <class Handle, class Create>
std::shared_ptr<Handle> own(void (*release)(Handle*), Create create) {
  Handle* handle = nullptr;
  const int status = create(&handle);
  std::shared_ptr<Handle> owner(handle, release);
  CHECK_OK(status);
  return owner;
}

inline gwcore_complex to_c(Complex z) { return {z.real(), z.imag()}; }
inline gwcore_complex* to_c(Values& z) { return reinterpret_cast<gwcore_complex*>(z.data()); }

inline gwcore_material gyroelectric(Complex eps, Complex eps_a, Complex eps_z) {
  return {to_c(eps), to_c(eps_a), to_c(eps_z), {1, 0}, {0, 0}, {1, 0}};
}
inline gwcore_material isotropic(Complex eps) { return gyroelectric(eps, 0, eps); }
inline gwcore_material with_index(double n) { return isotropic(n * n); }

inline Shape circle(double radius) {
  return own(gwcore_shape_free, [&](auto out) { return gwcore_shape_circle(radius, out); });
}
inline Shape ellipse(double a, double b) {
  return own(gwcore_shape_free, [&](auto out) { return gwcore_shape_ellipse(a, b, out); });
}
inline Shape rectangle(double width, double height, double corner_radius = 0) {
  const double x[] = {-width / 2, width / 2, width / 2, -width / 2};
  const double y[] = {-height / 2, -height / 2, height / 2, height / 2};
  return own(gwcore_shape_free,
             [&](auto out) { return gwcore_shape_polygon(4, x, y, corner_radius, out); });
}

struct Region {
  Shape shape;
  gwcore_material material;
  double x = 0, y = 0, angle = 0;
};

inline Guide make_guide(const std::vector<Region>& regions, const gwcore_material& cladding,
                        double k0 = 1, double unit = 1) {
  std::vector<gwcore_region> plain;
  for (const Region& r : regions) plain.push_back({r.shape.get(), r.material, r.x, r.y, r.angle});
  return own(gwcore_guide_free, [&](auto out) {
    return gwcore_guide_create(plain.size(), plain.data(), &cladding, k0, unit, out);
  });
}

inline gwcore_options options_for(int method = GWCORE_AUTO) {
  gwcore_options options{};
  options.size = sizeof options;
  options.method = method;
  return options;
}

inline Modes solve(const Guide& guide, const gwcore_options& options = options_for()) {
  return own(gwcore_modes_free, [&](auto out) { return gwcore_solve(guide.get(), &options, out); });
}

inline Modes refine(const Guide& guide, Complex guess,
                    const gwcore_options& options = options_for()) {
  const gwcore_complex start = to_c(guess);
  return own(gwcore_modes_free,
             [&](auto out) { return gwcore_refine(guide.get(), &options, &start, out); });
}

inline Values indices(const Modes& modes) {
  size_t size;
  CHECK_OK(gwcore_modes_size(modes.get(), &size));
  Values n(size);
  for (size_t i = 0; i < size; ++i) {
    CHECK_OK(gwcore_modes_get(modes.get(), i, to_c(n) + i, nullptr, nullptr));
  }
  return n;
}

// Exactly these modes, each within the default tol and within its own stated error.
inline void check_modes(const Modes& modes, const Values& expected, double accuracy = 1e-10) {
  const Values n = indices(modes);
  CHECK_NEAR(static_cast<double>(n.size()), static_cast<double>(expected.size()), 0);
  for (size_t i = 0; i < n.size(); ++i) {
    double error;
    CHECK_OK(gwcore_modes_get(modes.get(), i, nullptr, &error, nullptr));
    CHECK(error <= 1e-8);
    CHECK_NEAR(n[i], expected[i], error + accuracy);
  }
}

inline Field field_of(const Modes& modes, size_t index) {
  return own(gwcore_field_free,
             [&](auto out) { return gwcore_field_create(modes.get(), index, out); });
}

// Six rows, for points x + iy.
inline Values evaluate(const Field& field, const Values& points) {
  std::vector<double> x, y;
  for (Complex point : points) x.push_back(point.real()), y.push_back(point.imag());
  Values values(6 * points.size());
  CHECK_OK(gwcore_field_evaluate(field.get(), x.size(), x.data(), y.data(), to_c(values)));
  return values;
}

inline Guide table2_rod() {
  return make_guide({{circle(1.8), gyroelectric(1.4, 0.2, 1.2)}}, isotropic(1));
}
inline const Values kTable2Modes = {1.0302976984199, 1.000387943003};

inline Guide table3_rod() {
  return make_guide({{circle(kPi), gyroelectric(4, 5.5, 3)}}, isotropic(2.5));
}
inline const Values kTable3Modes = {2.9162255860897, 2.6422380872065, 2.6303295872362,
                                    2.2400669517481, 2.1843869016323, 2.045616057539,
                                    1.690967679141,  1.581793567704};

inline Guide table6_triangle() {
  std::vector<double> radii;
  for (int j = 0; j < 100; ++j) {
    radii.push_back(0.8 * kPi * std::sqrt(1.01 + 0.2 * std::cos(6 * kPi * j / 100)) / 1.1);
  }
  const Shape shape = own(gwcore_shape_free, [&](auto out) {
    return gwcore_shape_polar(radii.size(), radii.data(), out);
  });
  return make_guide({{shape, gyroelectric(4, 0.2, 3)}}, isotropic(2));
}
inline const Values kTable6Modes = {1.8322700988112, 1.7453768762179, 1.5849797625982,
                                    1.5068509594618, 1.463769076828,  1.4551064765556};

inline const gwcore_material kGarnet = {{14.5, 0.0029},
                                        {0, 0},
                                        {14.5, 0.0029},
                                        {1.0694168395810488, 0.00014462035215950938},
                                        {0.009918255930695306, 4.0499990469867405e-05},
                                        {1, 0}};
inline Shape ferrite_outline() { return ellipse(0.8383380087806727, 0.6706704070245382); }
inline const Values kFerriteEllipseModes = {{2.7842064087111, 0.00080137659705},
                                            {2.5264841032915, 0.00088240214519},
                                            {1.5111765427104, 0.00059196320266},
                                            {1.0623078705989, 0.00011281325045}};

inline Guide leaky_fibre() {
  const gwcore_material glass = with_index(1.4819783781620866);
  return make_guide({{circle(3), with_index(1.450417409406875)}, {circle(2), glass}}, glass,
                    2 * kPi, 1e-6);
}
inline const Complex kLeakyPair = {1.4743863669499, 0.00016865030027};

}  // namespace test

using namespace test;
