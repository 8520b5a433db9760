"""The modes of a gyroelectric ellipse, found without the GIL."""

from gwcore cimport capi
from libc.math cimport pi


cdef capi.gwcore_material dielectric(double eps, double eps_a, double eps_z) noexcept nogil:
    cdef capi.gwcore_material material
    material.eps = capi.gwcore_complex(eps, 0)
    material.eps_a = capi.gwcore_complex(eps_a, 0)
    material.eps_z = capi.gwcore_complex(eps_z, 0)
    material.mu = material.mu_z = capi.gwcore_complex(1, 0)
    material.mu_a = capi.gwcore_complex(0, 0)
    return material


cdef int check(int status) except -1 nogil:
    if status != capi.GWCORE_OK:
        with gil:
            raise RuntimeError(capi.gwcore_message().decode())
    return 0


def effective_indices(double a, double b):
    """With the media of the paper's Table 5, and semi-axes in wavelengths."""
    cdef capi.gwcore_shape* shape = NULL
    cdef capi.gwcore_guide* guide = NULL
    cdef capi.gwcore_modes* modes = NULL
    cdef capi.gwcore_material cladding = dielectric(2.5, 0, 2.5)
    cdef capi.gwcore_region core
    cdef capi.gwcore_complex n_eff
    cdef size_t count, index
    try:
        with nogil:
            check(capi.gwcore_shape_ellipse(a, b, &shape))
            core = capi.gwcore_region(shape, dielectric(4, 5.5, 3), 0, 0, 0)
            check(capi.gwcore_guide_create(1, &core, &cladding, 2 * pi, 1e-6, &guide))
            check(capi.gwcore_solve(guide, NULL, &modes))
            check(capi.gwcore_modes_size(modes, &count))
        indices = []
        for index in range(count):
            check(capi.gwcore_modes_get(modes, index, &n_eff, NULL, NULL))
            indices.append(complex(n_eff.re, n_eff.im))
        return indices
    finally:
        capi.gwcore_modes_free(modes)
        capi.gwcore_guide_free(guide)
        capi.gwcore_shape_free(shape)
