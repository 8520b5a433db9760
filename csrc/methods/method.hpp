// The one interface behind which the four methods sit.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "core/matrix.hpp"
#include "geometry/guide.hpp"

namespace gw {

enum class Method { kAuto, kSvm, kEie, kCem, kBie };

// An effective index with its decay constant, which keeps the digits that n loses near cutoff.
struct Trial {
  Complex n, kappa;
  bool decays = true;  // Re kappa > 0 in the whole part of the plane that is being searched
};

// The BIE may use any fundamental solution in a bounded region. For each region, waves that
// decay across it by less than this exponent use the one that is entire in n.
using Gauge = std::vector<double>;

// How finely a method is discretised, in terms that do not change with the frequency.
struct Resolution {
  Method method = Method::kAuto;
  int order = 0, nodes = 0;  // 0 leaves the BIE's to `level`
  int level = 0;
  double oscillation = 0, decay = 0;  // the fastest in the window, times the guide's radius
};

// E_x, E_y, E_z, and the same of Z0 H.
using FieldValue = std::array<Complex, 6>;

class Field {
 public:
  virtual ~Field() = default;
  virtual FieldValue at(Complex point) const = 0;
  // The relative size of the last terms that were kept.
  virtual double truncation() const { return 0; }
};

// A matrix function of the effective index that is singular at the modes.
class Operator {
 public:
  virtual ~Operator() = default;

  // Under the guide's smallest rotation, the fields of block b turn as exp(i b phi) does.
  virtual std::vector<int> blocks() const = 0;
  // The block that has the same roots when nothing is gyrotropic.
  virtual int twin(int block) const = 0;
  // Whether the determinant is real for real n above cutoff.
  virtual bool is_real() const { return false; }
  // The shift of n that ripples beyond the order may cause. Two resolutions can agree by
  // missing the same one.
  virtual double unresolved() const { return 0; }
  // Analytic in n for a fixed gauge.
  virtual Complex log_determinant(int block, const Trial& trial, const Gauge& gauge) const = 0;

  // A gauge that serves all inside a contour, or none if the contour must be split.
  virtual std::optional<Gauge> gauge_within(const std::vector<Trial>&) const { return Gauge{}; }
  // How far a root is from satisfying each side's equations: it stays large for a false root.
  virtual double defect(int, const Trial&, const Gauge&) const { return 0; }
  // The fields of the null vectors, on any scale. The SVM and the BIE provide them.
  virtual std::vector<std::unique_ptr<Field>> fields(int, const Trial&, const Gauge&, int) const {
    return {};
  }
};

// The paper's matrix of size 4(2M + 1).
class PaperMatrix {
 public:
  virtual ~PaperMatrix() = default;
  virtual void assemble(const Trial& trial, Matrix& matrix) const = 0;
  virtual Complex log_determinant(const Trial& trial) const = 0;
};

// One build of the arithmetic. What it makes refers to the guide, which must outlive it.
struct Backend {
  const char* instruction_set;
  // Null where the resolution is past the limits.
  std::unique_ptr<Operator> (*make_operator)(const Guide&, const Resolution&);
  std::unique_ptr<PaperMatrix> (*make_paper_matrix)(const Guide&, const Resolution&);
  // The squared transverse wavenumbers of a medium.
  std::array<Complex, 2> (*transverse_squares)(const Medium&, Complex n);
  // For tests: log(J_m(z r) / z^m) and log(z^m K_m(z r)), by the SVM's route and by the EIE's.
  std::array<Complex, 4> (*bessel_logs)(int m, Complex z, double r);
};

// AVX2 where the processor has it, unless GWCORE_INSTRUCTION_SET is "baseline".
const Backend& backend();

const char* method_name(Method method);
Method method_named(const std::string& name);

}  // namespace gw
