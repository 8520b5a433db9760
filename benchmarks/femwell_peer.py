"""The silicon strip by femwell, with the mesher and the second-order elements of its examples."""

import math
from collections import OrderedDict

import numpy as np
import shapely
from femwell.maxwell.waveguide import compute_modes
from femwell.mesh import mesh_from_OrderedDict
from numpy.typing import NDArray
from skfem import Basis, ElementTriP0
from skfem.io.meshio import from_meshio

INDICES = {"core": 3.476, "substrate": 1.444, "air": 1.0}
MARGIN = 2.5  # µm, beyond which the weaker mode's power is 3e-6


def solve_strip(resolution: float) -> NDArray[np.complex128]:
    """The two modes of `soi_strip`, on triangles of this size in the core."""
    core = shapely.box(-0.25, 0, 0.25, 0.22)
    outside = core.buffer(MARGIN, resolution=8)
    polygons = OrderedDict(
        core=core,
        substrate=shapely.clip_by_rect(outside, -math.inf, -math.inf, math.inf, 0),
        air=shapely.clip_by_rect(outside, -math.inf, 0, math.inf, math.inf),
    )
    sizes = {"core": {"resolution": resolution, "distance": 1}}
    mesh = from_meshio(mesh_from_OrderedDict(polygons, sizes, default_resolution_max=0.4))
    basis = Basis(mesh, ElementTriP0())
    permittivity = basis.zeros()
    for name, index in INDICES.items():
        permittivity[basis.get_dofs(elements=name)] = index**2
    modes = compute_modes(basis, permittivity, wavelength=1.55, num_modes=2, order=2)
    return np.array([mode.n_eff for mode in modes])
