/* All modes of the paper's gyroelectric rounded triangle (Table 6), with no guess. */
#include <gwcore.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void check(int status) {
  if (status != GWCORE_OK) fprintf(stderr, "gwcore: %s\n", gwcore_message());
  if (status < 0) exit(EXIT_FAILURE);
}

int main(void) {
  enum { SAMPLES = 96 };
  const double pi = acos(-1), wavelength = 1, a = 0.4, h = 0.1; /* micrometres */
  double radii[SAMPLES];
  for (int j = 0; j < SAMPLES; ++j) {
    const double phi = 2 * pi * j / SAMPLES;
    radii[j] = a * sqrt(h * h + 2 * h * cos(3 * phi) + 1) / (h + 1);
  }
  gwcore_shape* shape;
  check(gwcore_shape_polar(SAMPLES, radii, &shape));

  const gwcore_region core = {
      .shape = shape,
      .material = {
          .eps = {4, 0}, .eps_a = {0.2, 0}, .eps_z = {3, 0}, .mu = {1, 0}, .mu_z = {1, 0}}};
  const gwcore_material cladding = {.eps = {2, 0}, .eps_z = {2, 0}, .mu = {1, 0}, .mu_z = {1, 0}};
  gwcore_guide* guide;
  check(gwcore_guide_create(1, &core, &cladding, 2 * pi / wavelength, 1e-6, &guide));

  const gwcore_options options = {.size = sizeof options, .tol = 1e-10};
  gwcore_modes* modes;
  size_t count;
  check(gwcore_solve(guide, &options, &modes));
  check(gwcore_modes_size(modes, &count));
  for (size_t i = 0; i < count; ++i) {
    gwcore_complex n_eff;
    double error;
    check(gwcore_modes_get(modes, i, &n_eff, &error, NULL));
    printf("n_eff = %.12f %.12f  error = %.0e\n", n_eff.re, n_eff.im, error);
  }

  gwcore_modes_free(modes);
  gwcore_guide_free(guide);
  gwcore_shape_free(shape);
  return EXIT_SUCCESS;
}
