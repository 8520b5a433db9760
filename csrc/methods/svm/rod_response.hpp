// How a set of rods scatters waves that arrive from the cladding.
#pragma once

#include "methods/svm/coupled_rods.hpp"

namespace gw::GW_ISA {

// Each port is a fixed random sum of the cladding's waves about all the rods in it.
class RodResponse {
 public:
  // The waves keep the scales that they have in these equations.
  RodResponse(const Arrangement& arrangement, const CoupledRods& typical, int ports);

  // The amplitudes that leave by each port, for a wave that arrives by each.
  Matrix operator()(const CoupledRods& rods) const;

 private:
  // The two waves of one order about one rod.
  struct Channel {
    int rod, order;
    Exponent arriving_scale, leaving_scale;
  };

  int ports_;
  std::vector<Channel> channels_;
  std::vector<double> weights_;  // for each channel and port: two that arrive, and two that leave
};

}  // namespace gw::GW_ISA
