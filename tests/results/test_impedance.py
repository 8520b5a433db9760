"""Currents, voltages and impedances of lines, against closed forms and scikit-rf's microstrip."""

import csv

import numpy as np
import pytest
import skrf
from scipy import special
from scipy.constants import c, epsilon_0, mu_0

import gwcore as gw

SIGMA = 5.8e7
COPPER, TEFLON = gw.Conductor(SIGMA), gw.Material(eps=2.1)
WAVE_OHMS = mu_0 * c / np.sqrt(2.1)
COAX_OHMS = WAVE_OHMS / (2 * np.pi) * np.log(1.5 / 0.45)
RADIUS = [(0.45, 0), (1.5, 0)]


def coax(metal):
    regions = [gw.Region(gw.Circle(1.5), TEFLON), gw.Region(gw.Circle(0.45), metal)]
    return gw.Waveguide(regions, metal, "mm")


def copper_coax_ohms(hertz):
    """The root of series impedance over shunt admittance, with Schelkunoff's Bessel functions."""
    omega = 2 * np.pi * hertz
    gamma = np.sqrt(-1j * omega * mu_0 * SIGMA)
    a, b = 0.45e-3, 1.5e-3
    inner = special.ive(0, gamma * a) / special.ive(1, gamma * a) / a
    outer = special.kve(0, gamma * b) / special.kve(1, gamma * b) / b
    series = gamma / SIGMA * (inner + outer) - 1j * omega * mu_0 * np.log(b / a)
    return np.sqrt(series / (-1j * omega * 2.1 * epsilon_0 / np.log(b / a))) / (2 * np.pi)


@pytest.fixture(scope="module")
def perfect():
    return gw.solve(coax(gw.PEC), frequency=1e9)[0]


def test_a_perfect_coaxial_line(perfect):
    assert perfect.impedance() == pytest.approx(COAX_OHMS, rel=1e-7)
    assert perfect.impedance(path=RADIUS) == pytest.approx(COAX_OHMS, rel=1e-7)
    assert perfect.voltage(RADIUS) / perfect.current() == pytest.approx(COAX_OHMS, rel=1e-7)
    assert perfect.current("cladding") == pytest.approx(-perfect.current(1), rel=1e-7)
    assert perfect.current(perfect.guide.regions[1]) == perfect.current("regions[1]")


def test_a_tem_voltage_depends_only_on_the_ends_of_its_path(perfect):
    detour = [(0, 0), (0, 1), (0, 1), ("-0.1 cm", 0.3), (-1.0607, -1.0607)]
    assert perfect.voltage(detour) == pytest.approx(perfect.voltage(RADIUS), rel=1e-6)
    assert perfect.voltage(np.array(RADIUS[::-1])) == pytest.approx(-perfect.voltage(RADIUS))


@pytest.mark.parametrize(
    ("hertz", "method", "accuracy"),
    [(1e5, "svm", 1e-8), (1e9, "svm", 1e-6), (1e5, "fem", 1e-5), (1e9, "fem", 1e-5)],
)
def test_a_copper_coaxial_line(hertz, method, accuracy):
    (mode,) = gw.solve(coax(COPPER), frequency=hertz, method=method, tol=1e-5)
    exact = copper_coax_ohms(hertz)
    for ohms in (mode.impedance(), mode.impedance("cladding"), mode.impedance(path=RADIUS)):
        assert ohms == pytest.approx(exact, rel=accuracy)
    assert mode.conductor_loss_db == pytest.approx(mode.loss_db, rel=1e-8)


def test_plating_is_one_conductor_with_its_core_and_a_tube_is_the_return():
    radii = {1.7: COPPER, 1.5: TEFLON, 0.45: COPPER, 0.449: gw.Conductor(1.0001 * SIGMA)}
    regions = [gw.Region(gw.Circle(radius), medium) for radius, medium in radii.items()]
    mode = gw.solve(gw.Waveguide(regions, unit="mm"), frequency=1e9)[0]
    assert mode.current() == mode.current(2) == mode.current(3) == mode.current([2, 3])
    assert mode.impedance() == pytest.approx(copper_coax_ohms(1e9), rel=1e-6)


def test_the_current_runs_along_the_way_of_travel():
    (mode,) = gw.solve(coax(COPPER), frequency=1e9, direction="-z")
    assert mode.voltage(RADIUS) / mode.current() == pytest.approx(mode.impedance(), rel=1e-6)


def test_two_wires_in_the_open():
    wires = [gw.Region(gw.Circle(0.3, center=(x, 0)), gw.PEC) for x in (-0.5, 0.5)]
    (mode,) = gw.solve(gw.Waveguide(wires, TEFLON, "mm"), frequency=1e9, tol=1e-6)
    assert mode.impedance() == pytest.approx(WAVE_OHMS / np.pi * np.arccosh(1 / 0.6), rel=1e-4)
    with pytest.raises(gw.InputError, match=r"conductor \[0, 1\] carries no net current"):
        mode.impedance([0, 1])


def test_a_thin_wire_high_above_its_ground():
    wire = gw.Region(gw.Circle(0.0125, center=(0, 0.5)), gw.PEC)
    guide = gw.Waveguide(wire, TEFLON, "mm", layers=gw.Layer(gw.PEC, top=0))
    (mode,) = gw.solve(guide, frequency=1e9, tol=1e-3)
    assert mode.impedance() == pytest.approx(WAVE_OHMS / (2 * np.pi) * np.arccosh(40), rel=2e-4)
    assert mode.current("layers[0]") == pytest.approx(-mode.current(), rel=1e-6)


def test_parallel_plates_count_for_a_width_of_one_unit():
    plates = gw.Waveguide(cladding=gw.PEC, layers=gw.Layer(TEFLON, 0, 0.1), unit="mm")
    (mode,) = gw.solve(plates, frequency=1e10)
    assert mode.impedance() == pytest.approx(0.1 * WAVE_OHMS, rel=1e-8)
    assert mode.impedance(path=[(7, 0), (7, 0.1)]) == pytest.approx(0.1 * WAVE_OHMS, rel=1e-8)


def test_a_pipe_has_an_impedance_only_by_its_voltage():
    a, b = 22.86, 10.16
    pipe = gw.Waveguide(gw.Region(gw.Rectangle(a, b), gw.Material()), gw.PEC, "mm")
    (mode,) = gw.solve(pipe, frequency=1e10, tol=1e-6)
    exact = 2 * b / a * mu_0 * c / mode.n_eff
    assert mode.impedance(path=[(0, -b / 2), (0, b / 2)]) == pytest.approx(exact, rel=1e-4)
    with pytest.raises(gw.InputError, match="no conductor apart from its ground or shield"):
        mode.impedance()
    with pytest.raises(gw.InputError, match="no voltage along the path"):
        mode.impedance(path=[(-5, 0), (5, 0)])


def test_a_microstrip_against_scikit_rf():
    """Hammerstad and Jensen state 0.2% for the permittivity, which is 0.1% in the impedance."""
    layers = [gw.Layer(gw.PEC, top=0), gw.Layer(gw.Material(eps=9.8), 0, 1)]
    strip = gw.Region(gw.Rectangle(1, 0.002, center=(0, 1.001)), gw.PEC)
    (mode,) = gw.solve(gw.Waveguide(strip, unit="mm", layers=layers), frequency=1e8, tol=1e-3)
    band = skrf.Frequency.from_f([1e8], unit="Hz")
    model = skrf.media.MLine(band, w=1e-3, h=1e-3, t=2e-6, ep_r=9.8, tand=0, rho=1e-12, rough=0)
    assert mode.impedance() == pytest.approx(model.z0[0], rel=1e-3)
    assert mode.impedance(path=[(0, 1), (0, 0)]) == pytest.approx(model.z0[0], rel=1e-3)


def half_or_whole_pair(*walls):
    """Two square wires in a box, or one of them beside a wall in their plane of symmetry."""
    box = gw.Region(gw.Rectangle(4, 2), TEFLON)
    wires = [gw.Region(gw.Rectangle(0.5, 0.5, center=(x, 0)), gw.PEC) for x in (0.6, -0.6)]
    covers = [gw.Region(gw.Rectangle(2, 2, center=(-1, 0)), wall) for wall in walls]
    guide = gw.Waveguide([box, wires[0], *(covers or wires[1:])], gw.PEC, "mm")
    return gw.solve(guide, frequency=1e9, tol=1e-3)


def test_a_pair_has_its_common_and_differential_impedances():
    even, odd = (half_or_whole_pair(wall)[0].impedance() for wall in (gw.PMC, gw.PEC))
    common, differential = sorted(half_or_whole_pair(), key=lambda mode: mode.impedance().real)
    assert common.impedance() == pytest.approx(even / 2, rel=1e-3)
    assert common.impedance(1) == pytest.approx(2 * even, rel=1e-3)
    assert differential.impedance() == pytest.approx(2 * odd, rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"path": [(0, 0), (15, 0)]}, r"path: the point \(15, 0\) is outside the guide.*cladding"),
        ({"path": [(0, 0), (0.2, 0)]}, "no voltage along the path"),
        ({"path": [(0, 0)]}, "path must have at least two points"),
        ({"path": (0.45, 1.5)}, r"path\[0\] must be a point"),
        ({"path": [(0, 0), (1, np.nan)]}, r"path\[1\] must be finite"),
        ({"path": RADIUS, "conductor": 1}, "either conductor or path"),
        ({"conductor": 0}, r"regions\[0\] is not a conductor; choose from regions\[1\], cladding"),
        ({"conductor": 2}, "there is no region 2"),
        ({"conductor": "claddign"}, "did you mean 'cladding'"),
        ({"conductor": []}, "conductor must be a region or a layer"),
        ({"conductor": gw.Layer(gw.PEC, top=0)}, "conductor must be a region or a layer"),
    ],
)
def test_bad_arguments(perfect, arguments, message):
    with pytest.raises(gw.InputError, match=message):
        perfect.impedance(**arguments)


def test_a_path_far_from_an_open_line_is_outside_it():
    wire = gw.Waveguide(gw.Region(gw.Circle(1), COPPER), unit="mm")
    (mode,) = gw.solve(wire, frequency=1e11, m=0)
    with pytest.raises(gw.InputError, match="outside the guide, beyond the reach of the mode"):
        mode.voltage([(1, 0), (1e6, 0)])


def test_a_mode_with_no_conductor_has_no_impedance(tmp_path):
    modes = gw.solve(gw.Waveguide(gw.Region(gw.Circle(1), gw.Material(4))), k0=1)
    for arguments in ({}, {"path": [(0, 0), (1, 0)]}):
        with pytest.raises(gw.InputError, match="the guide has no conductor"):
            modes[0].impedance(**arguments)
    assert np.isnan(modes.to_xarray(quantities=["impedance"]).impedance).all()
    modes.to_csv(tmp_path / "rod.csv", quantities=["impedance"])
    rows = csv.DictReader((tmp_path / "rod.csv").read_text().splitlines())
    assert {row["impedance_re [ohm]"] for row in rows} == {""}


def test_a_loaded_sweep_exports_its_impedances(tmp_path):
    hertz = np.array([1e8, 1e9])
    gw.sweep(coax(COPPER), frequency=hertz).save(tmp_path / "coax.json")
    band, exact = gw.load(tmp_path / "coax.json"), copper_coax_ohms(hertz)
    np.testing.assert_allclose(band.quantity("impedance", 0), exact, rtol=1e-6)
    data = band.to_xarray(quantities=["impedance", "conductor_loss_db"])
    assert data.impedance.units == "ohm"
    np.testing.assert_allclose(data.conductor_loss_db, band.loss_db, rtol=1e-6)
    band.to_csv(tmp_path / "coax.csv", quantities=["impedance"])
    rows = csv.DictReader((tmp_path / "coax.csv").read_text().splitlines())
    np.testing.assert_allclose([float(r["impedance_im [ohm]"]) for r in rows], exact.imag, 1e-3)
