"""Nested, cornered, crowded and leaky guides, each against a second description or method."""

import numpy as np
import pytest
from guides import BIGYROTROPIC, CLADDING, GYROELECTRIC, assert_same_modes, guide_of, solve_case

import gwcore as gw

SQUARE = [(0, 0), (2, 0), (2, 2), (0, 2)]


@pytest.mark.parametrize("inner", [1.0, 1.96], ids=["thick coat", "coat of 1%"])
def test_bie_agrees_with_the_layered_svm_on_a_gyrotropic_coated_rod(inner):
    guide = guide_of(gw.Circle(2), GYROELECTRIC, gw.Circle(inner), BIGYROTROPIC)
    layered = gw.solve(guide, k0=1)
    assert layered.method == "svm"
    assert_same_modes(layered, gw.solve(guide, k0=1, method="bie", tol=1e-10))


def test_layers_of_one_material_are_one_rod():
    """Modes meet the indices of the layers here, where a careless basis has false roots."""
    uniaxial = gw.Material(eps=4, eps_z=3)
    for core in (BIGYROTROPIC, uniaxial):
        layers = [gw.Region(gw.Circle(r), core) for r in np.linspace(0.3, 3, 10)]
        layered = gw.Waveguide([*layers, gw.Region(gw.Circle(5), CLADDING)], CLADDING)
        rod = gw.solve(guide_of(gw.Circle(3), core), k0=1)
        assert_same_modes(gw.solve(layered, k0=1), rod, slack=1e-12)


@pytest.mark.parametrize("method", ["svm", "bie"])
def test_circles_with_a_gap_of_one_percent(method):
    rod, beside = gw.Circle(1.5), gw.Circle(1.5, center=(3.03, 0))
    alone = gw.solve(guide_of(rod, GYROELECTRIC), k0=1)
    with_blank = guide_of(rod, GYROELECTRIC, beside, CLADDING)
    assert_same_modes(alone, gw.solve(with_blank, k0=1, method=method))
    # A rod that differs by round-off takes the same pair off the symmetric path.
    unlike = gw.Material(eps=4 + 1e-13, eps_a=0.8, eps_z=3.5)
    pairs = [guide_of(rod, GYROELECTRIC, beside, core) for core in (GYROELECTRIC, unlike)]
    assert_same_modes(*(gw.solve(pair, k0=1, tol=1e-6, method=method) for pair in pairs))


def test_a_fully_rounded_square_is_a_circle():
    rounded = gw.solve(guide_of(gw.Rectangle(4, 4, corner_radius=2), GYROELECTRIC), k0=1)
    assert_same_modes(rounded, gw.solve(guide_of(gw.Circle(2), GYROELECTRIC), k0=1))


def test_a_small_corner_radius_lowers_the_modes_a_little():
    sharp = solve_case("rectangle")
    guide = guide_of(gw.Rectangle(4, 2, corner_radius=0.02), GYROELECTRIC)
    drop = (sharp.n_eff - gw.solve(guide, k0=1, tol=1e-7).n_eff).real
    lost_area = (4 - np.pi) * 0.02**2 / 8
    assert np.all((drop > 1e-7) & (drop < lost_area))


def test_a_ring_of_cores_has_the_same_modes_without_its_symmetry():
    def ring(shift):
        centres = 2.6 * np.exp(2j * np.pi * np.arange(3) / 3) + [shift, 0, 0]
        shapes = [
            gw.Ellipse(1.4, 1.1, center=(z.real, z.imag), angle=20 + 120 * k)
            for k, z in enumerate(centres)
        ]
        return gw.Waveguide([gw.Region(shape, GYROELECTRIC) for shape in shapes], CLADDING)

    symmetric, broken = (gw.solve(ring(shift), k0=1, tol=1e-6) for shift in (0, 1e-9))
    assert_same_modes(symmetric, broken, slack=1e-9)


def test_a_fine_ripple_is_not_overlooked():
    def radius(phi):
        return 2 + 0.02 * np.cos(14 * phi) + 0.02 * np.cos(phi) + 0.05 * np.sin(2 * phi)

    guide = guide_of(gw.Polar(radius), GYROELECTRIC)
    assert_same_modes(gw.solve(guide, k0=1, tol=1e-5), gw.solve(guide, k0=1, method="bie"))


def test_strong_gyrotropy_brings_no_false_surface_waves():
    guide = guide_of(gw.Circle(1.2), gw.Material(eps=4.1, eps_a=8.4))
    settings = dict(k0=1, window=(1.42, 2.6))
    assert_same_modes(gw.solve(guide, **settings), gw.solve(guide, method="bie", **settings))


def test_a_hyperbolic_core_whose_two_waves_change_places_inside_the_window():
    guide = guide_of(
        gw.Ellipse(3.2, 0.8), gw.Material(eps=2.6, eps_z=-2.95), cladding=gw.Material(eps=1.29)
    )
    whole = gw.solve(guide, k0=1, window=(1.14, 2.48))
    parts = [gw.solve(guide, k0=1, window=w) for w in ((2.1, 2.48), (1.5, 2.1), (1.14, 1.5))]
    np.testing.assert_allclose(whole.n_eff, np.concatenate([p.n_eff for p in parts]), atol=1e-8)


def test_auto_moves_on_from_a_stagnating_eie():
    guide = guide_of(gw.Ellipse(4.2, 1.3), GYROELECTRIC)
    assert gw.solve(guide, k0=1, tol=1e-5).method == "eie"
    assert gw.solve(guide_of(gw.RoundedTriangle(2.5, 0.3), GYROELECTRIC), k0=1).method == "bie"


def test_the_error_of_a_long_core_holds_where_the_eie_ends_in_round_off():
    shape = gw.Ellipse(0.8198731522739356, 0.25553878525825696)
    guide = guide_of(shape, gw.Material(9.19241199993065), cladding=gw.Material(2.1))
    modes = gw.solve(guide, k0=1)
    assert modes.method == "eie"
    assert_same_modes(modes, gw.solve(guide, k0=1, tol=1e-12, method="bie"))


@pytest.mark.filterwarnings("error")
def test_auto_resolves_the_small_loss_of_a_long_core():
    shape = gw.Ellipse(8.466439458429967, 2.6076704494058243)
    guide = guide_of(shape, gw.Material(2.0321184118550724 + 4.945e-5j), cladding=gw.Material())
    modes = gw.solve(guide, k0=1, tol=1e-5)
    assert modes.method == "bie"
    assert_same_modes(modes, gw.solve(guide, k0=1, tol=1e-5, method="fem"))


@pytest.mark.parametrize("method", ["eie", "cem", "bie"])
def test_leaky_modes_by_every_method(method):
    guide = guide_of(gw.Circle(2.2), GYROELECTRIC)
    settings = dict(k0=1, leaky=True, window=(1.1 + 0j, 1.6 + 0.2j), tol=1e-7)
    exact = gw.solve(guide, **settings)
    leaky = [mode for mode in exact if mode.n_eff.real < np.sqrt(2)]
    assert 0 < len(leaky) < len(exact)
    assert all(mode.decay.real < 0 and mode.decay.imag < 0 < mode.n_eff.imag for mode in leaky)
    assert_same_modes(exact, gw.solve(guide, method=method, **settings))
    assert len(gw.solve(guide, **{**settings, "leaky": False})) == len(exact) - len(leaky)


def test_a_metal_corner_outside_the_critical_range_solves():
    guide = guide_of(gw.Rectangle(1, 0.5), gw.Material(eps=-129 + 3.3j))
    dual = guide_of(gw.Rectangle(0.5, 1), gw.Material(mu=-129 + 3.3j), cladding=gw.Material(mu=2))
    assert_same_modes(gw.solve(guide, k0=1), gw.solve(dual, k0=1, tol=1e-6))


@pytest.mark.parametrize("core", [gw.Material(eps=-3), gw.Material(eps=-1 + 0.01j)], ids=repr)
def test_a_critical_corner_is_refused_by_name(core):
    with pytest.raises(gw.InputError, match=r"corner at \(.*critical negative contrast in eps"):
        gw.solve(guide_of(gw.Polygon(SQUARE), core), k0=1)


@pytest.mark.parametrize(
    "shapes",
    [
        [gw.Circle(1), gw.Circle(1, center=(1.5, 0))],
        [gw.Circle(1), gw.Circle(1, center=(1.2, 1.6))],
        [gw.Circle(2), gw.Circle(1, center=(0.6, 0.8))],
        [gw.Circle(1), gw.Circle(1)],
        [gw.Circle(1), gw.Circle(1, center=(1.2, 1.599999))],
        [gw.Circle(9), gw.Polygon(SQUARE), gw.Polygon(SQUARE, center=(2, 1))],
        [gw.Polygon(SQUARE), gw.Polygon(SQUARE, center=(2, 2))],
        [gw.Rectangle(9, 0.01), gw.Rectangle(0.01, 9, center=(0.7, 0.3))],
    ],
)
def test_regions_that_meet_are_left_to_the_finite_elements(shapes):
    guide = gw.Waveguide([gw.Region(shape, GYROELECTRIC) for shape in shapes])
    with pytest.raises(gw.InputError, match="method 'bie'"):
        gw.solve(guide, k0=1, method="bie")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: gw.Polygon([(0, 0), (3, 3), (3, 0), (0, 2)]), r"crosses.* at \(1.2, 1.2\)"),
        (lambda: gw.Polygon([(0, 0), (1, 1), (2, 2)]), "zero area"),
        (lambda: gw.Fourier([(1, 1, 0), (-1, 1, 0)]), "zero area"),
        (lambda: gw.Fourier([(1, 1, 0), (2, 0.8, 0)]), "crosses"),
        (lambda: gw.Fourier([(1, 1, 0), (2, 0.5, 0)]), "cusp"),
        (lambda: gw.Fourier([(2, 1, 0)]), "touches itself"),
    ],
)
def test_bad_outlines_are_refused(make, message):
    with pytest.raises(gw.InputError, match=message):
        guide_of(make(), GYROELECTRIC)
