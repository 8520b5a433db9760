#include "methods/makers.hpp"
#include "methods/wave_table.hpp"
#include "numerics/bessel.hpp"

#define GW_QUOTE(name) #name
#define GW_NAME(name) GW_QUOTE(name)

namespace gw::GW_ISA {
namespace {

std::unique_ptr<Operator> make_operator(const Guide& guide, const Resolution& resolution) {
  switch (resolution.method) {
    case Method::kSvm:
      return make_svm(guide, resolution);
    case Method::kEie:
      return make_eie(guide, resolution);
    case Method::kCem:
      return make_cem(guide, resolution);
    default:
      return make_bie(guide, resolution);
  }
}

std::unique_ptr<PaperMatrix> make_paper_matrix(const Guide& guide, const Resolution& resolution) {
  return resolution.method == Method::kEie ? make_eie_matrix(guide, resolution)
                                           : make_cem_matrix(guide, resolution);
}

std::array<Complex, 2> transverse_squares(const Medium& medium, Complex n) {
  return Maxwell(medium, n, medium.eps.t * medium.mu.t - n * n).A.eigenvalues();
}

std::array<Complex, 4> bessel_logs(int m, Complex z, double r) {
  const Neighbours regular = regular_wave(m, z * z, r), decaying = decaying_wave(m, z, r);
  std::array<Complex, 4> logs{std::log(regular.value[1]) + regular.log_scale,
                              std::log(decaying.value[1]) + decaying.log_scale, NAN, NAN};
  if (modulus(z * r) > 2.01 * limit::kGeneralSize) return logs;
  std::vector<ComplexPack> j(m + 2), k(m + 2);
  regular_sequence(m, z * z, splat(r), j.data(), 1);
  decaying_sequence(m + 1, Decay(z), splat(r), splat(std::log(r)), r, k.data(), 1);
  double j_scale = 0, k_scale = 0;
  for (int i = 1; i <= m; ++i) {
    j_scale += std::log(r / (2 * i));
    k_scale += std::log(2 * std::max(1, i - 1) / r);
  }
  logs[2] = std::log(lane(j[m], 0)) + j_scale;
  logs[3] = std::log(lane(k[m], 0)) + k_scale;
  return logs;
}

}  // namespace

const Backend& build() {
  static constexpr Backend kBuild{GW_NAME(GW_ISA), make_operator, make_paper_matrix,
                                  transverse_squares, bessel_logs};
  return kBuild;
}

}  // namespace gw::GW_ISA
