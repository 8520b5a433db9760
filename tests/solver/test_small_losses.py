"""A small Im n is right in relative terms, or is marked as unknown wherever it is shown."""

import csv

import numpy as np
import pytest
from extended_precision import miss
from guides import guide_of

import gwcore as gw

VACUUM = gw.Material()
SHAPES = [gw.Circle(2.5), gw.Ellipse(2.5, 2), gw.Rectangle(3, 2)]


def w_fibre(barrier):
    glass = gw.Material(4)
    return guide_of(gw.Circle(3), glass, gw.Circle(barrier), VACUUM, cladding=glass)


def fundamental(barrier, **settings):
    return gw.solve(w_fibre(barrier), k0=1, leaky=True, window=(1.86, 1.87 + 1e-4j), **settings)


@pytest.mark.parametrize("loss", [1e-9, 1e-13, 1e-20, -1e-13])
@pytest.mark.parametrize("shape", SHAPES, ids=repr)
def test_a_tiny_absorption_is_in_proportion_to_a_plain_one(shape, loss):
    plain, tiny = (
        gw.solve(guide_of(shape, gw.Material(4 + 1j * x)), k0=1, tol=1e-6, num_modes=2)
        for x in (1e-3, loss)
    )
    np.testing.assert_allclose(tiny.n_eff.imag / loss, plain.n_eff.imag / 1e-3, rtol=0.01)
    assert np.all(tiny.imag_error <= 0.01 * abs(tiny.n_eff.imag))


@pytest.mark.parametrize("barrier", [7, 9, 11, 12, 13, 14, 20])
def test_the_error_of_a_small_leakage_holds_in_extended_precision(barrier):
    mode = fundamental(barrier)[0]
    assert abs(miss(mode).imag) <= mode.imag_error
    assert barrier > 11 or mode.imag_error < 0.01 * mode.n_eff.imag


def test_leakage_far_below_tol_by_the_bie():
    exact, modes = fundamental(9)[0], fundamental(9, method="bie", tol=1e-5)
    assert exact.n_eff.imag < 1e-9
    assert abs(modes[0].n_eff.imag - exact.n_eff.imag) <= modes[0].imag_error
    assert modes[0].imag_error < 0.01 * exact.n_eff.imag


def test_two_weakly_coupled_cores_share_a_loss_that_is_weaker_still():
    cores = [
        gw.Region(gw.Circle(1.2, center=(x, 0)), gw.Material(5 + 1j * loss))
        for x, loss in ((0, 1e-13), (18, 0))
    ]
    modes = gw.solve(gw.Waveguide(cores, gw.Material(2)), k0=1, tol=1e-11, window=(1.6, 2))
    alone = gw.solve(guide_of(gw.Circle(1.2), gw.Material(5 + 1e-13j)), k0=1)[0]
    assert np.all(abs(modes.n_eff.imag - alone.n_eff.imag / 2) <= modes.imag_error + 1e-17)


def test_an_unknown_loss_is_never_shown_as_a_number(tmp_path):
    modes = fundamental(25)
    modes.save(tmp_path / "modes.json")
    loaded = gw.load(tmp_path / "modes.json")
    assert loaded[0].n_eff.imag == loaded[0].loss_db == 0 < loaded[0].imag_error < 1e-14
    bound = f"<{loaded[0].imag_error:.0e}"
    assert str(loaded).splitlines()[2].count("<") == 2 and bound in str(loaded)
    assert bound in repr(loaded[0])
    assert np.isnan(loaded.to_xarray().loss_db).all()
    loaded.to_csv(tmp_path / "modes.csv")
    with open(tmp_path / "modes.csv") as file:
        row = next(csv.DictReader(file))
    assert row["n_eff_im"] == row["loss_db [dB/m]"] == "" and "loss is unknown" in row["note"]


def test_a_sweep_marks_where_the_loss_becomes_unknown():
    settings = dict(k0=1, leaky=True, window=(1.86, 1.87 + 1e-4j), m=1)
    curves = gw.sweep(w_fibre, barrier=[8, 25], **settings)
    assert np.isnan(curves.to_xarray().loss_db.values[:, 0]).tolist() == [False, True]
    assert ["<" in line for line in str(curves).splitlines()[2:]] == [False, True]


def test_a_table_prints_only_the_digits_of_a_loss_that_are_known():
    mode = fundamental(12)[0]
    assert 1e-16 < mode.imag_error < 1e-15 and 1e-14 < mode.n_eff.imag < 1e-13
    assert f" {mode.n_eff.imag:.2e} " in str(fundamental(12))


@pytest.mark.parametrize("loss_tol", [0, 2, "small"])
def test_a_bad_loss_tol(loss_tol):
    with pytest.raises(gw.InputError, match="loss_tol must"):
        fundamental(9, loss_tol=loss_tol)


def test_each_mode_of_a_mirrored_pair_has_its_loss():
    """The second of a pair is not followed, unless a bias tells it from the first."""
    for bias in (0, 1e-3):
        rings = gw.Circle(3), gw.Material(4, bias), gw.Circle(10), VACUUM
        guide = guide_of(*rings, cladding=gw.Material(4))
        modes = gw.solve(guide, k0=1, leaky=True, window=(1.6, 1.87 + 1e-4j))
        assert {1, -1, 2, -2} <= {mode.m for mode in modes}
        for mode in modes:
            assert abs(miss(mode).imag) <= mode.imag_error < 0.01 * mode.n_eff.imag
