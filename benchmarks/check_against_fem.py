"""Checks gwcore on cornered and nested guides against hp finite elements, which need NGSolve.

python -m benchmarks.check_against_fem [NAME ...]            compares the two solvers
python -m benchmarks.check_against_fem [NAME ...] --write    stores the finite-element values
"""

import argparse
import json
import sys
from dataclasses import replace
from typing import Any

import numpy as np

import gwcore as gw
from benchmarks import references
from benchmarks.peer_loader import load_peer
from benchmarks.references import Case

GYROTROPIC = {"eps": 4, "eps_a": 0.8, "eps_z": 3.5}
BIGYROTROPIC = {"eps": 3, "eps_a": 0.6, "eps_z": 4, "mu": 1.5, "mu_a": -0.4, "mu_z": 1.2}
ORDER = 7
HIGHER_ORDERS = {"rectangles_with_narrow_gap": 8}
TOP = 3.0  # above the highest index that any of these media allow
CLOSEST = 1e-4  # the scan runs down to this n^2 - n_clad^2, or below it


def region(material: dict[str, Any], kind: str, **shape: Any) -> dict[str, Any]:
    return {"shape": {"kind": kind, **shape}, "material": material}


def polygon(material: dict[str, Any], *vertices: tuple[float, float]) -> dict[str, Any]:
    return region(material, "polygon", vertices=[list(vertex) for vertex in vertices])


REGIONS = {
    "l_shape": [
        polygon(GYROTROPIC, (-1.5, -1.5), (2, -1.5), (2, 0), (0, 0), (0, 1.7), (-1.5, 1.7))
    ],
    "irregular_pentagon": [
        polygon(BIGYROTROPIC, (-1.4, -1), (0.9, -1.3), (1.7, 0.2), (0.3, 1.4), (-1.2, 0.7))
    ],
    "triangle": [polygon(GYROTROPIC, (-2, -1.2), (2.2, -1.2), (-0.4, 2.1))],
    "square_in_round_coat": [
        region({"eps": 3, "eps_a": 0.5, "eps_z": 2.6}, "circle", radius=1.8),
        region({"eps": 5}, "rectangle", width=1.6, height=1.6),
    ],
    "ring_with_offset_hole": [
        region(GYROTROPIC, "circle", radius=2),
        region({"eps": 1}, "circle", radius=0.7, center=[0.6, 0.3]),
    ],
    "rectangles_with_narrow_gap": [
        region(GYROTROPIC, "rectangle", width=2, height=2, center=[-1.01, 0]),
        region({"eps": 4, "eps_a": -0.3}, "rectangle", width=2, height=2, center=[1.01, 0]),
    ],
}


def finite_element_case(name: str, order: int) -> Case:
    """Scans a coarse grid, then polishes at two orders, each with more layers in the corners."""
    peer = load_peer()
    case: Case = {
        "name": name,
        "guide": {"regions": REGIONS[name], "cladding": {"eps": 2}},
        "solve": {"k0": 1},
        "expect": "all",
    }
    guide = peer.guide_of(case)
    cornered = any(not callable(core.shape) for core in guide.cores)
    scan = peer.Grid(order=3, h=1.0, radius=3e3, growth=2.2, corner_levels=1 * cornered)
    rough = peer.Pencil(guide, scan).guided(TOP, CLOSEST, steps=40)
    # The wall stands where the weakest mode's power has fallen by exp(-26).
    radius = 5 + 13 / np.sqrt(rough.real.min() ** 2 - guide.cutoff)
    grids = (
        replace(scan, order=p, radius=radius, growth=1.8, corner_levels=(p - 1) * cornered)
        for p in (order, order + 1)
    )
    first, second = (polished(peer.Pencil(guide, grid), rough) for grid in grids)
    return case | {
        "n_eff": [round(value, 13) for value in second.real.tolist()],
        "accuracy": float(f"{max(1e-10, 1.5 * np.abs(first - second).max()):.0e}"),
        "source": f"hp finite elements, order {order + 1}; the accuracy is from order {order}",
    }


def polished(pencil: Any, rough: np.ndarray) -> np.ndarray:
    """The eigenvalues next to rough ones. A shift serves all that converge from it."""
    result = np.full_like(rough, np.nan)
    reach = 0.3 * np.abs(np.diff(rough)).min(initial=0.01)
    while (missing := np.flatnonzero(np.isnan(result))).size:
        squares, residuals = pencil.near(rough[missing[-1]].real ** 2, 22)
        nearest = np.abs(squares - rough[missing, None] ** 2).argmin(axis=1)
        own = np.abs(np.sqrt(squares[nearest]) - rough[missing]) < reach
        converged = own & (residuals[nearest] < 1e-10)
        if not converged[-1]:
            raise RuntimeError("Arnoldi did not converge next to the scanned value")
        result[missing[converged]] = np.sqrt(squares[nearest[converged]])
    return result


def store(case: Case) -> None:
    stored = references.cases("finite_elements") | {case["name"]: case}
    blocks = (
        ",\n".join(f'  "{key}": {json.dumps(value)}' for key, value in stored[name].items())
        for name in REGIONS
        if name in stored
    )
    text = "[\n" + ",\n".join(f" {{\n{block}\n }}" for block in blocks) + "\n]\n"
    (references.FOLDER / "finite_elements.json").write_text(text, "utf-8")


def agrees(case: Case) -> bool:
    modes = gw.solve(gw.Waveguide.from_dict(case["guide"]), **case["solve"])
    error = references.true_error(case, modes.n_eff)
    print(f"  gwcore: {len(modes)} modes, which differ by {error:.1e}")
    return bool(error <= 1e-8 + case["accuracy"])


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(REGIONS))
    parser.add_argument("--order", type=int, help="the lower of the two orders")
    parser.add_argument("--write", action="store_true", help="store in tests/reference")
    options = parser.parse_args()
    if unknown := set(options.names) - set(REGIONS):
        parser.error(f"unknown guide {', '.join(sorted(unknown))}")
    failures = 0
    for name in options.names or REGIONS:
        case = finite_element_case(name, options.order or HIGHER_ORDERS.get(name, ORDER))
        print(f"{name}: {case['n_eff']} to {case['accuracy']:.0e}", flush=True)
        if options.write:
            store(case)
        else:
            failures += not agrees(case)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
