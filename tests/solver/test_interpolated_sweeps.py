"""Sweeps by the finite elements, which interpolate most points, against solves of each point."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import gwcore as gw

OXIDE = gw.Material(n=1.444)


def film(thickness=0.22, n=3.476, cover=1.0):
    layers = [gw.Layer(OXIDE, top=0), gw.Layer(gw.Material(n=n), 0, thickness)]
    return gw.Waveguide([], gw.Material(n=cover), "um", layers)


def interpolated(sweep):
    return np.array([bool(modes._solved.anchors) for modes in sweep.modes])


def assert_like_single_solves(sweep, solve_at, tol):
    for value, modes in zip(sweep.values, sweep.modes, strict=True):
        known = solve_at(value)
        assert modes.complete and len(modes) == len(known)
        assert np.all(abs(modes.n_eff - known.n_eff) <= modes.error + known.error)
        assert np.all(modes.error <= tol)
        for mode, other in zip(modes, known, strict=True):
            assert abs((mode.n_eff - other.n_eff).imag) <= mode.imag_error + other.imag_error


@pytest.mark.parametrize(("n", "tol"), [(3.476, 1e-6), (3.476 + 1e-7j, 1e-3)])
def test_modes_that_are_cut_on_along_the_sweep(n, tol):
    sweep = gw.sweep(film, thickness=np.linspace(0.2, 0.28, 60), n=n, wavelength=1.55, tol=tol)
    assert interpolated(sweep).sum() > 5
    assert len(sweep.modes[0]) == 2 < len(sweep.modes[-1])
    assert_like_single_solves(sweep, lambda x: gw.solve(film(x, n), wavelength=1.55, tol=1e-9), tol)


@pytest.mark.parametrize("tol", [1e-2, 1e-3, 1e-6])
def test_modes_that_cross(tol):
    def pipe(height):
        return gw.Waveguide(gw.Region(gw.Rectangle(4, height), gw.Material()), gw.PEC)

    sweep = gw.sweep(pipe, height=np.linspace(3.83, 4.3, 40), k0=1, tol=tol)
    assert interpolated(sweep).any()
    for height, modes in zip(sweep.values, sweep.modes, strict=True):
        exact = np.sqrt(1 - (np.pi / np.sort([4, height])[::-1]) ** 2)
        assert np.all(abs(modes.n_eff - exact) <= modes.error)


@pytest.mark.parametrize("change", [{"n": 3.477}, {"thickness": 0.2201}, {"n": 3.476 + 1e-12j}])
def test_a_guide_that_differs_at_one_point_alone(change):
    covers = np.linspace(1, 1.1, 24)

    def guide(cover):
        return film(cover=cover, **(change if cover == covers[9] else {}))

    sweep = gw.sweep(guide, cover=covers, wavelength=1.55)
    assert interpolated(sweep).any() and not interpolated(sweep)[9]
    assert_like_single_solves(sweep, lambda x: gw.solve(guide(x), wavelength=1.55), 1e-8)


def test_an_interpolated_point_is_a_whole_result():
    wavelengths = np.linspace(1.5, 1.6, 30)
    sweep = gw.sweep(film(), wavelength=wavelengths, num_modes=1)
    point = int(np.flatnonzero(interpolated(sweep))[5])
    known = gw.solve(film(), wavelength=wavelengths[point])[0]
    for (mode,) in (sweep.modes[point], pickle.loads(pickle.dumps(sweep.modes[point]))):
        assert mode.n_group == pytest.approx(known.n_group, abs=1e-7)
        assert mode.decay == pytest.approx(known.decay, rel=1e-7)
        assert mode.overlap(known) == pytest.approx(1, abs=1e-6)
    with ThreadPoolExecutor(2) as pool:
        shared = gw.sweep(film(), wavelength=wavelengths, num_modes=1, executor=pool)
    assert np.array_equal(shared.n_eff, sweep.n_eff)


@pytest.mark.slow
def test_the_widths_of_a_strip():
    def strip(width):
        core = gw.Region(gw.Rectangle(width, 0.22, center=(0, 0.11)), gw.Material(n=3.476))
        return gw.Waveguide(core, unit="um", layers=[gw.Layer(OXIDE, top=0)])

    settings = {"wavelength": 1.55, "num_modes": 1}
    sweep = gw.sweep(strip, width=np.linspace(0.45, 0.55, 24), tol=1e-3, **settings)
    assert interpolated(sweep).sum() > 12
    (mode,), (known,) = sweep.modes[13], gw.solve(strip(sweep.values[13]), tol=1e-5, **settings)
    assert interpolated(sweep)[13] and abs(mode.n_eff - known.n_eff) <= mode.error
