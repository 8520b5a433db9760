"""The work that is timed. Each call builds its guide afresh, so nothing is carried over."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import gwcore as gw
from benchmarks.references import Case

# The gyromagnetic ellipse of Table 5, for the determinants.
SEMI_AXES = math.pi, 0.8 * math.pi
CORE: dict[str, Any] = {"mu": 4, "mu_a": 0.5, "mu_z": 3}
CLADDING: dict[str, Any] = {"eps": 2}
GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples repeat no pattern


def solve(case: Case, **settings: Any) -> gw.Modes:
    return gw.solve(gw.Waveguide.from_dict(case["guide"]), **case["solve"], threads=1, **settings)


def trial_indices(count: int) -> NDArray[np.complex128]:
    return np.linspace(1.45, 2, count) + 0.01j


def logdet(count: int, threads: int = 1, **settings: Any) -> NDArray[np.complex128]:
    core = gw.Region(gw.Ellipse(*SEMI_AXES), gw.Material(**CORE))
    guide = gw.Waveguide(core, gw.Material(**CLADDING))
    return gw.logdet(guide, trial_indices(count), k0=1, threads=threads, **settings)


def ferrite_ellipse() -> gw.Waveguide:
    core = gw.Region(gw.Ellipse(a=10, b=8), gw.Ferrite.named("G-610", bias=1.0))
    return gw.Waveguide(core, unit="mm")


def frequencies(count: int) -> NDArray[np.float64]:
    return np.linspace(3e9, 5e9, count)


def sweep(count: int, threads: int = 1) -> gw.Sweep:
    return gw.sweep(
        ferrite_ellipse(), frequency=frequencies(count), threads=threads, progress=False
    )


def many_corners(count: int) -> Case:
    """A silicon nitride core of two modes, whose corners lie unevenly on an ellipse."""
    angles = math.tau * (np.arange(count) + 0.4 * (GOLDEN * np.arange(count) % 1)) / count
    corners = np.column_stack([0.6 * np.cos(angles), 0.4 * np.sin(angles)]).tolist()
    core = {"shape": {"kind": "polygon", "vertices": corners}, "material": {"n": 2}}
    guide = {"unit": "um", "regions": [core], "cladding": {"n": 1.444}}
    return {"guide": guide, "solve": {"wavelength": 1.55, "tol": 1e-6}}


def many_modes(count: int) -> Case:
    """A square core of about this many modes."""
    side = 50 * math.sqrt(count / 196)
    core = {"shape": {"kind": "rectangle", "width": side, "height": side}, "material": {"n": 1.46}}
    guide = {"unit": "um", "regions": [core], "cladding": {"n": 1.45}}
    return {"guide": guide, "solve": {"wavelength": 1.55}}


def many_cores(count: int, symmetric: bool) -> Case:
    """Gyrotropic rods of about two modes each, whose centres are at least 4 / k0 apart."""
    k = np.arange(count)
    if symmetric:
        centres, radii = np.exp(2j * np.pi * k / count), np.full(count, 1.5)
    else:
        centres = np.sqrt(k + 0.5) * np.exp(2j * np.pi * GOLDEN * k)
        radii = 1.5 - 0.1 * (GOLDEN * k % 1)
    centres *= 4 / np.abs(centres - centres[:, None])[np.triu_indices(count, 1)].min()
    regions = [
        {
            "shape": {"kind": "circle", "radius": radius, "center": [centre.real, centre.imag]},
            "material": {"eps": 4, "eps_a": 0.8, "eps_z": 3.5},
        }
        for centre, radius in zip(centres.tolist(), radii.tolist(), strict=True)
    ]
    return {"guide": {"regions": regions, "cladding": {"eps": 2}}, "solve": {"k0": 1}}
