"""Guides and comparisons that several test files share."""

import numpy as np

import gwcore as gw
from benchmarks import references

CASES = references.cases()
GYROELECTRIC = gw.Material(eps=4, eps_a=0.8, eps_z=3.5)
BIGYROTROPIC = gw.Material(eps=3, eps_a=0.6, eps_z=4, mu=1.5, mu_a=-0.4, mu_z=1.2)
CLADDING = gw.Material(eps=2)


def guide_of(*pairs, cladding=CLADDING):
    """A guide from shapes and materials in turn."""
    regions = [gw.Region(*pair) for pair in zip(pairs[::2], pairs[1::2], strict=True)]
    return gw.Waveguide(regions, cladding)


def solve_case(name, **settings):
    case = CASES[name]
    return gw.solve(gw.Waveguide.from_dict(case["guide"]), **{**case["solve"], **settings})


def assert_same_modes(first, second, slack=1e-14):
    """Both lists are complete, and agree within the errors that they report."""
    assert first.complete
    assert second.complete
    assert len(first) == len(second) > 0
    apart = references.distances(first.n_eff, second.n_eff)
    np.testing.assert_array_less(apart, first.error + second.error.max() + slack)
