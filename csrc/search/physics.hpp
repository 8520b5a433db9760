// What the media and the shape say about the spectrum, before any matrix is built.
#pragma once

#include <string>

#include "geometry/guide.hpp"

namespace gw {

// A rectangle of effective indices.
struct Window {
  Complex low, high;

  double width() const { return high.real() - low.real(); }
  double height() const { return high.imag() - low.imag(); }
};

// The upper end of the default window. It is a proven bound for lossless definite media.
double highest_index(const Guide& guide);

// The range of Re n with the extent in Im n that loss and gain call for.
Window with_height(const Guide& guide, double low, double high);

// Why the spectrum has no upper end; empty if it has one.
std::string why_unbounded(const Guide& guide);

// Throws an InputError for a corner at which no field has finite energy.
void check_corners(const Guide& guide);

// Weyl's estimate of the number of bulk modes above an index.
double modes_above(const Guide& guide, double index);

// A bound on the azimuthal order of modes whose wavenumber times the radius is at most `size`.
inline double highest_order(double size) { return size + 2 * std::cbrt(size) + 3; }

// Transverse wavenumbers over a window, in units of k0.
struct Wavenumbers {
  double oscillation = 0, decay = 0;
  double resonance = 1;  // how nearly the media on two sides cancel, which magnifies round-off
  double surface = 0;    // a generous bound for waves that run along an interface
};
Wavenumbers wavenumbers(const Guide& guide, const Window& window);

}  // namespace gw
