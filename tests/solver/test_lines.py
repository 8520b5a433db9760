"""Metal pipes and transmission lines against their closed forms."""

import numpy as np
import pytest
from scipy.constants import c, mu_0

import gwcore as gw

COPPER, SIGMA = gw.Conductor(5.8e7), 5.8e7
TEFLON = gw.Material(eps=2.1)


def coax(metal):
    regions = [gw.Region(gw.Circle(1.5), TEFLON), gw.Region(gw.Circle(0.45), metal)]
    return gw.Waveguide(regions, metal, "mm")


def surface_resistance(hertz):
    return np.sqrt(np.pi * hertz * mu_0 / SIGMA)


@pytest.mark.parametrize("hertz", [8.2e9, 12.4e9])
def test_the_attenuation_of_copper_wr90(hertz):
    a, b = 22.86e-3, 10.16e-3
    pipe = gw.Waveguide(gw.Region(gw.Rectangle(a, b), gw.Material()), COPPER)
    (mode,) = gw.solve(pipe, frequency=hertz)
    square = (c / (2 * a * hertz)) ** 2
    nepers = (
        surface_resistance(hertz) * (1 + 2 * b / a * square) / (mu_0 * c * b * np.sqrt(1 - square))
    )
    assert mode.n_eff.imag * 2 * np.pi * hertz / c == pytest.approx(nepers, rel=5e-4)


def test_the_attenuation_of_a_copper_coaxial_line():
    (mode,) = gw.solve(coax(COPPER), frequency=1e10, method="fem")
    impedance = mu_0 * c / np.sqrt(2.1)
    nepers = (
        surface_resistance(1e10) * (1 / 0.45e-3 + 1 / 1.5e-3) / (2 * impedance * np.log(1.5 / 0.45))
    )
    assert mode.n_eff.imag * 2 * np.pi * 1e10 / c == pytest.approx(nepers, rel=1e-3)


@pytest.mark.parametrize("hertz", [1e6, 1e9])
def test_a_copper_line_is_meshed_or_not_as_its_skin_depth_asks(hertz):
    (mode,) = gw.solve(coax(COPPER), frequency=hertz, method="fem", tol=1e-5)
    (exact,) = gw.solve(coax(COPPER), frequency=hertz)
    assert abs(mode.n_eff - exact.n_eff) <= mode.error <= 1e-5


@pytest.mark.parametrize("hertz", [1e6, 1e10])
def test_the_tem_mode_of_a_perfect_coaxial_line(hertz):
    (mode,) = gw.solve(coax(gw.PEC), frequency=hertz)
    assert mode.n_eff == pytest.approx(np.sqrt(2.1), abs=1e-11)
    volts = np.sqrt(2 * mu_0 * c / np.sqrt(2.1) / (2 * np.pi) * np.log(1.5 / 0.45))
    electric, _ = mode.fields(1.0, 0)
    assert abs(electric[0]) == pytest.approx(volts / (1e-3 * np.log(1.5 / 0.45)), rel=1e-4)


@pytest.mark.parametrize("hertz", [1e6, 1e10])
def test_open_lines_have_one_mode_for_each_conductor_but_the_ground(hertz):
    wires = [gw.Region(gw.Circle(0.3, center=(x, 0)), gw.PEC) for x in (-0.5, 0.5)]
    planes = [gw.Layer(gw.PEC, top=-1), gw.Layer(gw.PEC, bottom=1)]
    for layers, count in (([], 1), (planes, 2)):
        modes = gw.solve(
            gw.Waveguide(wires, TEFLON, "mm", layers=layers), frequency=hertz, tol=1e-4
        )
        assert modes.complete
        np.testing.assert_allclose(modes.n_eff, [np.sqrt(2.1)] * count, rtol=0, atol=1e-10)


def test_shielded_coplanar_strips_at_1_mhz_have_the_mean_permittivity():
    """Strips that straddle the face of a dielectric have the static field of free space."""
    strips = [gw.Region(gw.Rectangle(1, 0.1, center=(x, 0)), gw.PEC) for x in (-0.7, 0.7)]
    guide = gw.Waveguide(strips, unit="mm", layers=[gw.Layer(gw.Material(eps=9), top=0)])
    assert len(gw.solve(guide, frequency=1e6, tol=1e-3)) == 0  # it leaks into the half-space
    box = gw.Region(gw.Rectangle(6, 4), gw.Material())
    half = gw.Region(gw.Rectangle(6, 2, center=(0, -1)), gw.Material(eps=9))
    modes = gw.solve(gw.Waveguide([box, half, *strips], gw.PEC, "mm"), frequency=1e6, tol=1e-5)
    np.testing.assert_allclose(modes.n_eff, [np.sqrt(5)] * 2, rtol=0, atol=1e-7)


def test_an_open_microstrip_at_1_mhz_has_its_static_index():
    """Hammerstad and Jensen (1980) state 0.2% for the permittivity of a thin strip."""
    layers = [gw.Layer(gw.PEC, top=0), gw.Layer(gw.Material(eps=9.8), 0, 1)]
    strip = gw.Region(gw.Rectangle(1, 0.002, center=(0, 1.001)), gw.PEC)
    (mode,) = gw.solve(gw.Waveguide(strip, unit="mm", layers=layers), frequency=1e6, tol=1e-3)
    a = 1 + np.log((1 + 1 / 52**2) / 1.432) / 49 + np.log(1 + 1 / 18.1**3) / 18.7
    b = 0.564 * (8.9 / 12.8) ** 0.053
    assert mode.n_eff.real**2 == pytest.approx(5.4 + 4.4 * 11 ** (-a * b), rel=4e-3)


@pytest.mark.slow
def test_a_copper_wire_above_copper_ground():
    """At 1 MHz both are meshed, and the ground is a million times as wide as its rows."""
    radius, height, hertz = 0.5e-3, 2e-3, 1e6
    wire = gw.Region(gw.Circle(radius, center=(0, height)), COPPER)
    guide = gw.Waveguide(wire, layers=[gw.Layer(COPPER, top=0)])
    (mode,) = gw.solve(guide, frequency=hertz, tol=1e-3)
    # Wheeler's rule: the metals recede by half of a complex skin depth, for the current alone.
    step = (1 + 1j) / np.sqrt(np.pi * hertz * mu_0 * SIGMA) / 2
    square = np.arccosh((height + step) / (radius - step)) / np.arccosh(height / radius)
    assert mode.n_eff - 1 == pytest.approx(np.sqrt(square) - 1, rel=0.01)


@pytest.mark.slow
def test_the_error_of_a_surface_impedance_covers_sharp_edges():
    metal = gw.Material(eps=2e6j)
    box = gw.Region(gw.Rectangle(1, 0.8), gw.Material(eps=2 + 0.002j))
    strip = gw.Region(gw.Rectangle(0.3, 0.05), metal)
    speck = gw.Region(gw.Rectangle(0.002, 0.002), metal)  # so thin that the metal is meshed
    settings = {"k0": 1, "num_modes": 1, "loss_tol": 1}
    (walled,) = gw.solve(gw.Waveguide([box, strip], gw.PEC), tol=2e-3, **settings)
    (meshed,) = gw.solve(gw.Waveguide([box, strip, speck], gw.PEC), tol=1e-4, **settings)
    assert 2 * meshed.error < abs(walled.n_eff - meshed.n_eff) < walled.error


@pytest.mark.parametrize("eps", [9.8, pytest.param(80, marks=pytest.mark.slow)])
def test_a_thin_strip_on_a_ceramic_has_a_known_loss(eps):
    def mode(hertz, tol):
        box = gw.Region(gw.Rectangle(0.4, 0.3, center=(0, 0.15)), gw.Material())
        substrate = gw.Region(gw.Rectangle(0.4, 0.1, center=(0, 0.05)), gw.Material(eps=eps))
        strip = gw.Region(gw.Rectangle(0.06, 0.005, center=(0, 0.1025)), COPPER)
        guide = gw.Waveguide([box, substrate, strip], gw.PEC, "mm")
        return gw.solve(guide, frequency=hertz, tol=tol, num_modes=1, loss_tol=1)[0]

    # Between these frequencies the strip comes to be ten skin depths thick.
    meshed = mode(20.4e9, 1e-4)
    with pytest.warns(gw.AccuracyWarning, match="because a surface impedance stands for"):
        walled = mode(20.6e9, 1e-4)
    difference = abs(walled.n_eff.imag - meshed.n_eff.imag)
    assert meshed.error < difference < walled.imag_error < 0.6 * walled.n_eff.imag


def test_the_loss_of_a_dielectric_adds_nothing_to_the_error_of_a_wall():
    def mode(eps):
        pipe = gw.Waveguide(gw.Region(gw.Rectangle(15e-3, 7e-3), gw.Material(eps=eps)), COPPER)
        return gw.solve(pipe, frequency=1e10, tol=1e-7)[0]

    plain, lossy = mode(2.1), mode(2.1 + 0.02j)
    assert lossy.n_eff.imag > 50 * plain.n_eff.imag
    assert lossy.n_eff**2 == pytest.approx(plain.n_eff**2 + 0.02j, abs=5e-6)
    assert lossy.error < 2 * plain.error + 1e-8
