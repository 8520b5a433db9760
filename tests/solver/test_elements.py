"""The finite elements against references, other methods and identities."""

import warnings

import built_checks
import built_guides
import campaign
import numpy as np
import pytest
from guides import CASES, solve_case
from scipy.spatial.transform import Rotation

import gwcore as gw
from benchmarks import references

BUILT = references.cases("built/guides")
QUICK = ("ferrite_slab_in_box", "ferrite_filled_tube", "faraday_rotator")
SLOW = ("soi_rib", "ferrite_image_guide_reverse", "tilted_bias_rod", "shielded_microstrip")
SILICON, OXIDE = gw.Material(n=3.476), gw.Material(n=1.444)


def solve_built(name, **settings):
    case = BUILT[name]
    return gw.solve(gw.Waveguide.from_dict(case["guide"]), **case["solve"], **settings)


def assert_within_errors(case, modes, tol):
    assert modes.method == "fem"
    assert modes.complete
    assert modes.error.max() <= tol
    assert references.true_error(case, modes.n_eff) <= tol + case["accuracy"]
    for known in references.known_modes(case):
        assert np.any(np.abs(modes.n_eff - known) <= modes.error + case["accuracy"])


def quick_or_slow(names, quick):
    return [n if n in quick else pytest.param(n, marks=pytest.mark.slow) for n in names]


@pytest.mark.parametrize("name", quick_or_slow(QUICK + SLOW, QUICK))
def test_a_built_guide_by_default(name):
    assert_within_errors(BUILT[name], solve_built(name), 1e-8)


@pytest.mark.parametrize("name", quick_or_slow(BUILT, (*QUICK, "soi_strip", "tilted_bias_rod")))
def test_the_error_holds_at_a_loose_tolerance(name):
    assert_within_errors(BUILT[name], solve_built(name, method="fem", tol=1e-3), 1e-3)


EARLIER = ("table5_gyromagnetic", "table7_gyroelectric", "table9", "l_shape", "metal_wire")


@pytest.mark.parametrize("name", quick_or_slow(EARLIER, ["table7_gyroelectric"]))
def test_a_guide_of_the_other_methods(name):
    assert_within_errors(CASES[name], solve_case(name, method="fem", tol=1e-6), 1e-6)


@pytest.mark.slow
def test_one_guide_for_each_check_of_the_campaign():
    draws = enumerate(built_checks.CHECKS, start=11)
    outcomes = [campaign.run_one(seed, "built", check) for seed, check in draws]
    assert [text for outcome, text in outcomes if outcome != "agreed"] == []


@pytest.mark.parametrize(
    ("seed", "check"),
    [
        (20138, built_checks.sheared_plane),
        (20461, built_checks.layer_of_the_cladding),
        (31391, built_checks.sheared_plane),
        pytest.param(20534, built_checks.sheared_plane, marks=pytest.mark.slow),
    ],
)
def test_a_mode_that_stands_still_for_several_orders_has_an_honest_error(seed, check):
    outcome, text = campaign.run_one(seed, "built", check)
    assert outcome == "agreed", text


@pytest.mark.parametrize(
    ("seed", "check"),
    [(40021, built_checks.layer_of_the_cladding), (40183, built_checks.sheared_band)],
)
def test_the_frame_keeps_the_tail_of_a_weak_mode(seed, check):
    outcome, text = campaign.run_one(seed, "built", check)
    assert outcome == "agreed", text


def test_a_loss_just_above_cutoff_is_within_its_error_which_misses_loss_tol():
    outcome, text = campaign.run_one(41136, "built", built_checks.against_another_method)
    assert outcome == "warned" and "Im n_eff is known only to" in text


def test_auto_gives_a_wide_strip_to_the_elements():
    strip = gw.Waveguide(gw.Region(gw.Rectangle(5, 0.1), gw.Material(n=2)), gw.Material(n=1.444))
    chosen, other = (gw.solve(strip, wavelength=1.55, tol=1e-5, method=m) for m in ("auto", "bie"))
    assert chosen.method == "fem" and chosen.n_eff == pytest.approx(other.n_eff, abs=1e-5)


@pytest.mark.parametrize("seed", [30997, 40594])
def test_a_tem_mode_has_fields_as_accurate_as_its_tolerance(seed):
    outcome, text = campaign.run_one(seed, "built", built_checks.current_against_voltage)
    assert outcome == "agreed", text


def strip(*layers, width=0.5):
    core = gw.Region(gw.Rectangle(width, 0.22, center=(0, 0.11)), SILICON)
    return gw.Waveguide(core, OXIDE, "um", layers=layers)


def test_the_window_starts_at_the_slab_mode_and_decay_refers_to_it():
    slab = gw.Layer(SILICON, 0, 0.09)
    edge = gw.solve(gw.Waveguide([], OXIDE, "um", layers=[slab]), wavelength=1.55)[0].n_eff.real
    modes = gw.solve(strip(slab), wavelength=1.55, tol=1e-3)
    assert modes.window[0].real == pytest.approx(edge, abs=1e-8)
    assert modes[0].decay == pytest.approx(
        2 * np.pi / 1.55 * np.sqrt(modes[0].n_eff ** 2 - edge**2)
    )


def test_a_strip_above_silicon_says_why_it_has_no_bound_mode():
    modes = gw.solve(strip(gw.Layer(SILICON, top=-2)), wavelength=1.55, tol=1e-3)
    assert len(modes) == 0
    assert "3.476" in modes.why_empty


@pytest.mark.parametrize("above_cutoff", [3e-2, 3e-3])
def test_modes_just_above_cutoff_are_found(above_cutoff):
    radius = 2.404825557695773 * (1 + above_cutoff) / np.sqrt(3)
    rod = gw.Waveguide(gw.Region(gw.Circle(radius), gw.Material(eps=4)))
    exact, modes = gw.solve(rod, k0=1), gw.solve(rod, k0=1, method="fem", tol=1e-6)
    assert len(modes) == len(exact) == 4
    assert np.all(abs(modes.n_eff - exact.n_eff) <= modes.error)


def test_a_count_that_round_off_spoils_beside_the_edge_is_made_again():
    guide = gw.Waveguide.from_dict(BUILT["soi_strip"]["guide"])
    modes = gw.solve(guide, wavelength=1.5464646464646465, tol=1e-3)
    assert modes.complete and len(modes) == 2


@pytest.mark.slow
def test_the_group_index_agrees_with_differences_of_solves():
    slab = gw.Region(gw.Rectangle(3, 10, center=(-6, 0)), gw.Ferrite.named("G-610", 0.2, axis="y"))
    pipe = gw.Waveguide([gw.Region(gw.Rectangle(23, 10), gw.Material()), slab], gw.PEC, "mm")
    below, mode, above = (
        gw.solve(pipe, frequency=8e9 + k * 1e7, tol=1e-6, num_modes=1)[0] for k in (-1, 0, 1)
    )
    slope = 400 * (above.n_eff - below.n_eff)
    assert mode.n_group == pytest.approx((mode.n_eff + slope).real, rel=1e-4)


def test_a_thin_guide_warns_of_the_modes_that_it_cannot_resolve():
    halves = [gw.Region(gw.Rectangle(0.1, 0.2, center=(x, 0)), OXIDE) for x in (-0.05, 0.05)]
    with pytest.warns(gw.AccuracyWarning, match="too weakly"):
        gw.solve(gw.Waveguide(halves), k0=1, tol=1e-3)


@pytest.mark.parametrize("place", ["slab", "substrate", "cladding"])
def test_a_tilted_crystal_outside_adds_no_false_modes(place):
    """Its dual has the same modes, and would have other false ones."""
    turn = Rotation.from_euler("yx", [35, 20], degrees=True).as_matrix()
    crystal = built_guides.Tensors(turn @ np.diag([3.6, 2.4, 2.2]) @ turn.T)
    core = (gw.Rectangle(2, 1.5, center=(0, 0.75)), built_guides.isotropic(7.5))
    parts = {
        "slab": built_guides.Parts((core,), ((crystal, 0, 1),)),
        "substrate": built_guides.Parts((core,), ((crystal, -np.inf, 0),)),
        "cladding": built_guides.Parts((core,), (), crystal),
    }[place]
    dual = parts.map(lambda tensors: built_guides.Tensors(tensors.mu, tensors.eps))
    modes, others = (gw.solve(each.guide(), k0=1, tol=1e-3) for each in (parts, dual))
    assert modes.complete and others.complete and 0 < len(modes) == len(others) <= 3
    assert np.all(abs(modes.n_eff - others.n_eff) <= modes.error + others.error)
    axis = np.arange(-7.95, 8, 0.1)
    e, h = modes[0].fields(axis[:, None], axis)
    watts = 0.01 * (e[0] * h[1].conj() - e[1] * h[0].conj()).real.sum() / 2
    assert watts == pytest.approx(1, abs=0.01)


def test_the_end_of_the_frame_carries_no_mode_along_a_ferrite_slab():
    """A wall across a slab that is biased along y would guide a wave at its edge."""
    ferrite = built_guides.Tensors(np.eye(3), np.array([[6, 0, -2j], [0, 6, 0], [2j, 0, 6]]))
    core = (gw.Rectangle(1.5, 1, center=(0, 1)), built_guides.isotropic(5))
    parts = built_guides.Parts((core,), ((ferrite, 0, 0.5),))
    dual = parts.map(lambda tensors: built_guides.Tensors(tensors.mu, tensors.eps))
    modes, others = (gw.solve(each.guide(), k0=1, tol=1e-3) for each in (parts, dual))
    assert modes.complete and 0 < len(modes) == len(others)
    assert np.all(abs(modes.n_eff - others.n_eff) <= modes.error + others.error)


def test_a_complex_window_that_meets_the_continuum_says_what_it_leaves_out():
    with pytest.warns(gw.AccuracyWarning, match="complex modes below Re n_eff = 1.444"):
        modes = gw.solve(strip(), wavelength=1.55, method="fem", window=(1 - 0.1j, 1.3 + 0.1j))
    assert modes.window == (1 - 0.1j, 1.3 + 0.1j)


def test_a_sheared_guide_has_the_fields_of_the_plain_one():
    core = built_guides.Tensors(np.array([[4, -0.8j, 0], [0.8j, 4, 0], [0, 0, 3.5]]))
    parts, slopes = built_guides.Parts(((gw.Circle(1.3), core),)), np.array([0.4, -0.3])
    tilted = parts.map(lambda tensors: built_guides.sheared(tensors, *slopes))
    plain, mode = (gw.solve(each.guide(), k0=1, tol=1e-5)[0] for each in (parts, tilted))
    assert abs(mode.n_eff - plain.n_eff) <= mode.error
    x, y = np.array([0.3, -0.8, 2.0]), np.array([0.2, 0.5, -1.0])
    expected = np.array(plain.fields(x, y))
    expected[:, :2] -= slopes[:, None] * expected[:, 2:]
    expected *= np.exp(-1j * plain.n_eff * (slopes[0] * x + slopes[1] * y))
    found = np.array(mode.fields(x, y))
    found *= expected[0, 0, 0] / found[0, 0, 0] / abs(expected[0, 0, 0] / found[0, 0, 0])
    for own, known in zip(found, expected, strict=True):
        np.testing.assert_allclose(own, known, rtol=0, atol=3e-3 * abs(known).max())


def test_quantities_agree_with_those_of_another_method(tmp_path):
    core = gw.Region(gw.Ellipse(1.6, 1.2), gw.Material(eps=4 + 1e-3j, eps_a=0.8))
    guide = gw.Waveguide(core, gw.Material(eps=1.5))
    known, modes = gw.solve(guide, k0=1), gw.solve(guide, k0=1, method="fem", tol=1e-5)
    modes.save(tmp_path / "modes.json")
    loaded = gw.load(tmp_path / "modes.json")
    assert np.array_equal(loaded.n_eff, modes.n_eff)
    assert loaded[0].overlap(known[0]) == pytest.approx(1, abs=1e-3)
    assert abs(loaded[0].overlap(known[1])) < 1e-3
    for name in ("n_group", "te_fraction", "effective_area", "power_fractions"):
        assert getattr(loaded[0], name) == pytest.approx(getattr(known[0], name), rel=1e-3)


def test_a_degenerate_pair_is_polarised_along_the_axes():
    box = gw.Waveguide(gw.Region(gw.Circle(2.1), gw.Material()), gw.PEC)
    first, second = gw.solve(box, k0=1)
    assert first.te_fraction + second.te_fraction == pytest.approx(1, abs=1e-4)
    assert abs(first.fields(0, 0)[0][1]) < 1e-3 * abs(first.fields(0, 0)[0][0])
    assert abs(first.overlap(second)) < 1e-6
    assert first.n_group * first.n_eff.real == pytest.approx(1, abs=1e-6)


def test_modes_of_two_widths_overlap_alike_both_ways():
    air = gw.Layer(gw.Material(), bottom=0)
    narrow, wide = (gw.solve(strip(air, width=w), wavelength=1.55, tol=1e-4)[0] for w in (0.5, 0.6))
    assert 0.9 < abs(narrow.overlap(wide)) < 1
    assert narrow.overlap(wide) == pytest.approx(np.conj(wide.overlap(narrow)), abs=1e-3)


def test_num_modes_keeps_the_highest_of_a_wide_guide():
    rod = gw.Waveguide(gw.Region(gw.Circle(40), gw.Material(eps=2.25)), gw.Material(eps=2))
    exact, modes = (gw.solve(rod, k0=1, num_modes=5, method=m, tol=1e-7) for m in ("svm", "fem"))
    assert modes.complete
    assert np.all(abs(modes.n_eff - exact.n_eff) <= modes.error)


def test_heavy_loss_is_counted_by_the_argument_principle():
    loss = gw.Material(eps=4 + 1.5j)
    box = gw.Waveguide(gw.Region(gw.Rectangle(3.1, 1.9), loss), gw.PEC)
    modes = gw.solve(box, k0=1)
    orders = [(1, 0), (0, 1), (1, 1), (1, 1)]
    exact = [np.sqrt(4 + 1.5j - (np.pi * m / 3.1) ** 2 - (np.pi * n / 1.9) ** 2) for m, n in orders]
    assert modes.complete
    np.testing.assert_allclose(modes.n_eff, exact, rtol=0, atol=1e-8)


def test_a_complex_window_holds_the_evanescent_modes_of_a_closed_guide():
    box = gw.Waveguide(gw.Region(gw.Rectangle(4, 1.9), gw.Material()), gw.PEC)
    modes = gw.solve(box, k0=1, window=(0, 1 + 1.4j))
    exact = np.sqrt(1 - (np.pi * np.array([1 / 4, 2 / 4, 1 / 1.9])) ** 2 + 0j)
    assert len(modes) == 3
    assert references.distances(exact, modes.n_eff).max() < 1e-8


def test_a_critical_junction_is_refused_by_name():
    metal = gw.Region(gw.Rectangle(1, 1, center=(0, 0.5)), gw.Material(eps=-2))
    guide = gw.Waveguide(metal, layers=[gw.Layer(gw.Material(eps=1.2), top=0)])
    with pytest.raises(
        gw.InputError, match=r"junction at \(-?0.5, [01]\) of .*region 0.* finite energy"
    ):
        gw.solve(guide, k0=1)


def test_a_guide_in_the_wrong_unit_is_refused():
    with pytest.raises(gw.InputError, match="past the limit"):
        gw.solve(strip(gw.Layer(gw.Material(), bottom=0.22), width=500), wavelength=0.155)


def test_a_hyperbolic_region_warns_that_the_modes_never_end():
    core = gw.Region(gw.Rectangle(1, 0.7), gw.Material(eps=3, eps_z=-2))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        gw.solve(gw.Waveguide(core, gw.PEC), k0=1, tol=1e-3)
    assert any("hyperbolic" in str(warning.message) for warning in caught)
