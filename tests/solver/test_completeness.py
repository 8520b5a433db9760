"""Spectra that defeat root finders, against second methods and the textbook relation."""

import campaign
import campaign_checks
import numpy as np
import pytest
from guides import BIGYROTROPIC, GYROELECTRIC, assert_same_modes, guide_of, solve_case
from scipy import optimize, special

import gwcore as gw

VACUUM = gw.Material()


def step_index_residual(mode, radius, core, cladding):
    """The relative imbalance of the textbook dispersion relation, at k0 = 1."""
    m, n = abs(mode.m), mode.n_eff
    u, w = radius * np.sqrt(core - n**2), radius * mode.decay
    inside = (special.jve(m - 1, u) / special.jve(m, u) - m / u) / u
    outside = -(special.kve(m - 1, w) / special.kve(m, w) + m / w) / w
    left = (inside + outside) * (core * inside + cladding * outside)
    right = (m * n * (1 / u**2 + 1 / w**2)) ** 2
    return abs(left - right) / (abs(core) * (abs(inside) + abs(outside)) ** 2)


@pytest.mark.slow
def test_the_first_guides_of_the_random_campaign():
    outcomes = [campaign.run_one(seed) for seed in range(135)]
    assert [text for outcome, text in outcomes if outcome == "silent"] == []
    assert sum(outcome == "agreed" for outcome, _ in outcomes) >= 130


@pytest.mark.parametrize(("method", "repeats"), [("eie", 100), ("bie", 5)])
def test_both_modes_of_a_complex_pair_are_followed(method, repeats):
    shape = gw.RoundedTriangle(0.7951139695010447, 0.12806414975253227)
    for repeat in range(repeats):  # the last digits decide which of the two has the larger Re n
        plasma = gw.Material(eps=6.525349718898647 + 1e-12 * repeat, eps_a=-11.85481667160295)
        guide = gw.Waveguide(gw.Region(shape, plasma), gw.Material(eps=1.3091492372771674))
        modes = gw.solve(guide, k0=1, tol=1e-6, window=(1.15, 2.4), method=method)
        assert sorted(modes.n_eff.imag) == pytest.approx([-0.085632, 0.085632], abs=2e-6)


@pytest.mark.parametrize("seed", [51186, 2004068, 3002132, 3004074, 5002802, 6000377])
def test_guides_of_the_campaign_that_once_disagreed(seed):
    assert campaign.run_one(seed)[0] == "agreed"


def test_weakly_guiding_cores_of_the_campaign():
    outcomes = [campaign.run_one(seed, "weak") for seed in (*range(7), 1702)]
    assert [text for outcome, text in outcomes if outcome != "agreed"] == []


@pytest.mark.parametrize(
    ("a", "b", "eps", "cladding", "count"),
    [
        (36.3378730024937, 15.8549329442953, 1.02357114472547 + 2.2318314781241e-4j, 1, 8),
        (18.3655016856375, 11.5853184485086, 1.06529957286579 + 5.7003889203707e-4j, 1, 8),
        (44.8841848046901, 23.0791297542351, 2.12591871886499 + 2.4627479600123e-3j, 2.1, 20),
        (81.6704688802497, 39.5669285957076, 1.00534903652836 + 8.3012572708093e-7j, 1, 10),
        (71.1770649287888, 36.0327430379822, 1.00660859757687, 1, 10),
    ],
)
def test_a_close_pair_of_modes_is_not_stepped_over(a, b, eps, cladding, count):
    guide = guide_of(gw.Ellipse(a, b), gw.Material(eps), cladding=gw.Material(cladding))
    eie, bie = (gw.solve(guide, k0=1, tol=1e-5, loss_tol=1, method=m) for m in ("auto", "bie"))
    assert eie.method == "eie" and len(eie) == count
    assert_same_modes(eie, bie)


def test_the_campaign_sees_a_disagreement():
    table = solve_case("table2_eps_a_0.1")
    assert campaign_checks.disagreement(table, table, 1) is None
    assert "is not among" in campaign_checks.disagreement(table, table, -1)
    assert "is not among" in campaign_checks.disagreement(table, solve_case("table2_eps_a_0.2"), 0)
    assert "is not among" in campaign_checks.disagreement(table, solve_case("table1"), 0)


@pytest.mark.parametrize("splitting", [0, 1e-15, 1e-12, 1e-9, 1e-6, 1e-3])
@pytest.mark.parametrize("method", ["auto", "bie"])
def test_a_nearly_round_ellipse_keeps_its_pairs(splitting, method):
    core = gw.Material(eps=4)
    modes = gw.solve(
        guide_of(gw.Ellipse(2.5, 2.5 * (1 - splitting)), core), k0=1, tol=1e-11, method=method
    )
    # To first order the pair's mean is that of the circle of equal area, and it splits linearly.
    circle = gw.solve(guide_of(gw.Circle(2.5 * np.sqrt(1 - splitting)), core), k0=1)
    wide = gw.solve(guide_of(gw.Ellipse(2.5, 2.5 * (1 - 1e-4)), core), k0=1, tol=1e-12)
    assert len(modes) == len(circle) == 6
    assert abs(modes.n_eff[:2].mean() - circle.n_eff[0]) < 1e-11 + splitting**2
    gap = (wide.n_eff[0] - wide.n_eff[1]) * splitting / 1e-4
    assert modes.n_eff[0] - modes.n_eff[1] == pytest.approx(gap, rel=2e-3, abs=3e-13)


@pytest.mark.parametrize("shape", [gw.Circle(2.5), gw.RoundedTriangle(2.5, 0.1)], ids=repr)
def test_the_faintest_gyrotropy_splits_a_pair_in_proportion(shape):
    def gap(eps_a):
        modes = gw.solve(guide_of(shape, gw.Material(eps=4, eps_a=eps_a)), k0=1, tol=1e-11)
        return (modes.n_eff[0] - modes.n_eff[1]).real

    assert gap(1e-12) == pytest.approx(gap(1e-6) * 1e-6, rel=0.2)


@pytest.mark.parametrize("method", ["svm", "bie"])
def test_identical_distant_cores_repeat_every_mode(method):
    centres = [(0, 0), (34, 0), (11, 37)]
    regions = [gw.Region(gw.Circle(1.2, center=c), gw.Material(eps=5)) for c in centres]
    guide = gw.Waveguide(regions, gw.Material(eps=2))
    modes = gw.solve(guide, k0=1, tol=1e-7, window=(1.6, 2), method=method)
    alone = gw.solve(guide_of(gw.Circle(1.2), gw.Material(eps=5)), k0=1)
    np.testing.assert_allclose(modes.n_eff, np.repeat(alone.n_eff, 3), rtol=0, atol=1e-7)


@pytest.mark.parametrize("radius", [0.42, 0.37, 0.25])
@pytest.mark.parametrize("method", ["svm", "eie", "bie"])
def test_decay_is_accurate_however_weak_the_binding(radius, method):
    core = 1.45**2
    modes = gw.solve(guide_of(gw.Circle(radius), gw.Material(n=1.45), cladding=VACUUM), k0=1,
                     method=method)  # fmt: skip

    def relation(log_w):
        """For m = 1, with the terms in 1 / w^4 cancelled by hand."""
        w = np.exp(log_w)
        u = np.sqrt(radius**2 * (core - 1) - w**2)
        j, k = special.j0(u) / (u * special.j1(u)), special.k0(w) / (w * special.k1(w))
        a, b = j - 1 / u**2 - k, core * (j - 1 / u**2) - k
        rest = (1 + (w / radius) ** 2) * (w**2 / u**4 + 2 / u**2) + 1 / radius**2
        return w**2 * a * b - a - b - rest

    expected = np.exp(optimize.brentq(relation, -100, -2, xtol=1e-13))
    assert expected < 2e-6
    assert len(modes) == 2
    assert modes[0].decay * radius == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("method", ["svm", "eie", "bie"])
@pytest.mark.parametrize("corner", [1, 0.8, 0.8 - 0.03j])
def test_a_barely_bound_mode_is_found_in_a_lopsided_window(method, corner):
    guide = guide_of(gw.Circle(0.42), gw.Material(2.1, 0.1), cladding=VACUUM)
    modes = gw.solve(guide, k0=1, method=method, window=(corner, 1.3 + 0.2j))
    expected = [mode.decay for mode in gw.solve(guide, k0=1)]
    assert abs(expected[1]) < 1e-6
    np.testing.assert_allclose([mode.decay for mode in modes], expected, rtol=1e-5)


@pytest.mark.parametrize(("offset", "count"), [(-1e-7, 2), (1e-7, 4)])
def test_modes_appear_at_the_exact_cutoff(offset, count):
    radius = special.jn_zeros(0, 1)[0] * (1 + offset) / np.sqrt(2)
    for method in ("svm", "eie", "bie"):
        guide = guide_of(gw.Circle(radius), gw.Material(eps=4))
        assert len(gw.solve(guide, k0=1, method=method)) == count


@pytest.mark.parametrize("radius", [100, 200, 300, 400])
def test_a_large_lossy_fibre_has_no_false_mode(radius):
    core = 4 + 0.04j
    guide = guide_of(gw.Circle(radius), gw.Material(eps=core), cladding=VACUUM)
    modes = gw.solve(guide, k0=1, num_modes=6)
    assert modes.complete
    assert [abs(mode.m) for mode in modes] == [1, 1, 0, 2, 2, 0]
    assert max(step_index_residual(mode, radius, core, 1) for mode in modes) < 1e-7


@pytest.mark.parametrize(
    ("core", "cladding"), [(4 + 3j, 2), (4 - 3j, 2), (4, 2 + 0.3j), (-8 + 0.5j, 2), (2, -30 + 1j)]
)
def test_loss_gain_and_metals(core, cladding):
    guide = guide_of(gw.Circle(2), gw.Material(eps=core), cladding=gw.Material(eps=cladding))
    modes = gw.solve(guide, k0=1, gain=True)
    assert max(step_index_residual(mode, 2, core, cladding) for mode in modes) < 1e-10
    assert_same_modes(modes, gw.solve(guide, k0=1, method="eie", gain=True))


@pytest.mark.parametrize("bias", [0.02, 0.08, 0.1, 0.12, 0.135, 0.1428, 0.15, 0.2])
def test_a_ferrite_through_resonance_and_negative_permeability(bias):
    rod = gw.Region(gw.Circle(8), gw.Ferrite.named("G-610", bias=bias))
    settings = dict(frequency=4e9, window=(1, 6))
    modes = gw.solve(gw.Waveguide(rod, unit="mm"), **settings)
    assert_same_modes(modes, gw.solve(gw.Waveguide(rod, unit="mm"), method="eie", **settings))


def test_a_backward_wave_decays_toward_minus_z():
    guide = guide_of(gw.Circle(0.3), gw.Material(eps=-1.2 + 0.002j), cladding=VACUUM)
    modes = gw.solve(guide, k0=1, window=(1, 12))
    backward = [mode for mode in modes if mode.n_eff.imag < 0]
    assert backward
    assert all(mode.power == -1 and mode.n_group < 0 for mode in backward[:2])


def test_complex_modes_come_in_conjugate_pairs():
    modes = solve_case("complex_mode_without_loss", window=(0.74 - 1.7j, 0.8 + 1.7j))
    assert len(modes) >= 2
    for n_eff in modes.n_eff:
        assert np.abs(modes.n_eff - n_eff.conjugate()).min() < 1e-12


@pytest.mark.parametrize(
    ("core", "reason"),
    [(gw.Material(mu=4, mu_a=5.5, mu_z=3), "surface waves"), (gw.Material(4, 0, -2), "hyperbolic")],
)
def test_an_infinite_spectrum_gives_a_stated_window_and_a_warning(core, reason):
    guide = guide_of(gw.Circle(3), core)
    with pytest.warns(gw.AccuracyWarning, match=f"{reason}.*more modes lie beyond"):
        modes = gw.solve(guide, k0=1)
    low, high = modes.window
    assert_same_modes(modes, gw.solve(guide, k0=1, window=(low, high)))
    assert len(gw.solve(guide, k0=1, window=(high.real, 3 * high.real))) > 0


def test_no_mode_lies_above_the_proven_window():
    modes = gw.solve(guide_of(gw.Circle(6), BIGYROTROPIC), k0=1)
    top = modes.window[1].real
    assert top == pytest.approx(np.sqrt(4 * 1.9))
    assert not gw.solve(modes.guide, k0=1, window=(top - 0.1j, 3 * top + 0.1j))


@pytest.mark.parametrize("shape", [gw.Circle(12), gw.Ellipse(8, 7)], ids=repr)
def test_num_modes_keeps_the_highest(shape):
    every = gw.solve(guide_of(shape, GYROELECTRIC), k0=1)
    top = gw.solve(every.guide, k0=1, num_modes=5)
    assert top.complete
    np.testing.assert_allclose(top.n_eff, every.n_eff[:5], rtol=0, atol=1e-8)
    assert every.n_eff[5].real < top.window[0].real < every.n_eff[4].real


def test_top_modes_of_a_huge_ellipse_hold_no_false_root():
    guide = guide_of(gw.Ellipse(300, 240), gw.Material(n=1.5), cladding=gw.Material(n=1.45))
    modes = gw.solve(guide, k0=1, num_modes=10)
    assert not modes.n_eff.imag.any()
    # The fundamental lies between those of the inscribed and the circumscribed circle.
    bounds = [1.5 - (2.405 / radius) ** 2 / 3 for radius in (240, 300)]
    assert bounds[0] < modes.n_eff[0].real < bounds[1]


def test_a_guide_without_modes():
    modes = gw.solve(guide_of(gw.Ellipse(2, 1), VACUUM), k0=1)
    assert len(modes) == 0
    assert modes.complete


def test_fibre_labels_follow_the_textbook_order():
    labels = [mode.label for mode in solve_case("three_layer_fibre")]
    assert labels[::2] == ["HE11", "TE01", "HE21", "EH11", "HE31", "HE12"]
    fibre = solve_case("multimode_V16")
    named = {(mode.label, mode.m) for mode in fibre}
    assert len(named) == len(fibre)
    # In weak guidance LP(l, p) holds HE(l + 1, p) and EH(l - 1, p), with U between two zeros.
    for mode in fibre:
        order, rank = (
            abs(mode.m),
            int(mode.label.split(",")[1] if "," in mode.label else mode.label[3]),
        )
        l_order = order - 1 if mode.label.startswith("HE") else order + 1
        u = 10 * fibre.k0 * np.sqrt(1.4637281168304446**2 - mode.n_eff.real**2)
        assert -2.1 < u - special.jn_zeros(l_order, rank)[-1] < 0
    windowed = solve_case("multimode_V16", window=(1.452, 1.456))
    assert {(mode.label, mode.m) for mode in windowed} < named
    assert solve_case("table3")[0].label is None
