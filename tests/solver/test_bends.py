"""Bent guides against closed forms, asymptotic losses and identities."""

import pickle

import campaign
import numpy as np
import pytest
from flint import acb, ctx
from radiating_guides import assert_matches_reference
from scipy.optimize import brentq
from scipy.special import jv, k1, yv

import gwcore as gw

CORE, OXIDE = gw.Material(n=2.845), gw.Material(n=1.444)


def slab(radius, width=0.5, centre=0, core=CORE):
    """Between two plates the field does not vary with y, so this is a bent slab."""
    plates = [gw.Layer(gw.PEC, top=-0.05), gw.Layer(gw.PEC, bottom=0.05)]
    region = gw.Region(gw.Rectangle(width, 0.1, center=(centre, 0)), core)
    return gw.Waveguide(region, OXIDE, "um", plates, bend_radius=radius)


def first_mode(guide, **settings):
    return gw.solve(guide, **{"wavelength": 1.55, "num_modes": 1, "tol": 1e-6, **settings})[0]


@pytest.mark.parametrize("tol", [1e-3, 1e-8])
def test_the_bent_slab(tol):
    assert_matches_reference("bent_slab", tol)


@pytest.mark.slow
def test_the_bent_strip():
    assert_matches_reference("bent_strip", 1e-4)


def test_the_index_refers_to_x_0_and_the_bend_may_turn_either_way():
    plain = first_mode(slab(1))
    moved, mirrored = first_mode(slab(0.7, centre=0.3)), first_mode(slab(-1))
    assert 0.7 * moved.n_eff == pytest.approx(plain.n_eff, abs=1e-6)
    assert mirrored.n_eff == pytest.approx(plain.n_eff, abs=1e-6)
    quarter_turn = 20 * np.log10(np.e) * plain.beta.imag * np.pi / 2
    for mode in (plain, moved, mirrored):
        assert mode.bend_loss_db == pytest.approx(quarter_turn, rel=1e-3)
    assert 0.7 * moved.n_group == pytest.approx(plain.n_group, abs=1e-5)


@pytest.mark.parametrize("radius", [3.5, 3.8, 4.2])
def test_a_tiny_loss_is_resolved_down_to_round_off(radius):
    mode = first_mode(slab(radius))
    k0, inner, outer = 2 * np.pi / 1.55, radius - 0.25, radius + 0.25

    def wave(kind, order, index, r):
        def value(x):
            bessel, neumann = acb(x).bessel_j(order), acb(x).bessel_y(order)
            return {"J": bessel, "Y": neumann, "H": bessel + 1j * neumann}[kind]

        x, step = acb(k0 * index) * r, acb(1e-30)
        return value(x), index * (value(x + step) - value(x - step)) / (2 * step)

    def mismatch(n):
        order, rows = n * k0 * radius, []
        for kind, r in (("J", inner), ("H", outer)):
            field, slope = wave(kind, order, 1.444, r)
            rows.append(
                [b - slope / field * a for a, b in (wave(k, order, 2.845, r) for k in "JY")]
            )
        return rows[0][0] * rows[1][1] - rows[0][1] * rows[1][0]

    with ctx.workdps(150):
        n = acb(mode.n_eff)
        for _ in range(4):
            n = (n - 1e-20 * mismatch(n) / (mismatch(n + 1e-20) - mismatch(n))).mid()
    exact = complex(n)
    assert exact.imag < 1e-11
    assert abs(mode.n_eff.imag - exact.imag) <= mode.imag_error <= max(0.01 * exact.imag, 5e-15)


@pytest.mark.slow
def test_a_very_large_radius_gives_the_straight_modes():
    straight, bent = (gw.solve(slab(r), wavelength=1.55, tol=1e-6) for r in (None, 1e9))
    assert bent.n_eff == pytest.approx(straight.n_eff, abs=1e-6) and len(bent) == 2
    assert all(mode.n_eff.imag == 0 and 0 < mode.imag_error < 1e-14 for mode in bent)
    assert abs(bent[0].overlap(straight[0])) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("radius", [20, pytest.param(50, marks=pytest.mark.slow)])
def test_round_off_is_not_taken_for_the_loss_of_a_wide_ring(radius):
    """Its loss is far below 1e-40, and round-off leaves 1e-14 of either sign."""
    strip = gw.Region(gw.Rectangle(0.5, 0.22), gw.Material(n=3.476))
    mode = first_mode(gw.Waveguide(strip, OXIDE, "um", bend_radius=radius), tol=1e-3)
    assert mode.n_eff.imag == 0 and 2e-14 < mode.imag_error < 2e-12


def test_the_mismatch_to_the_straight_guide_falls_as_the_square_of_the_radius():
    straight = first_mode(slab(None))
    lost = [
        1 - abs(first_mode(slab(r), tol=1e-4, loss_tol=1).overlap(straight)) ** 2 for r in (5, 10)
    ]
    assert lost[0] == pytest.approx(4 * lost[1], rel=0.02) and lost[1] > 1e-4


def test_a_mode_that_does_not_survive_the_bend_is_reported():
    with pytest.warns(gw.AccuracyWarning, match="radiate too strongly"):
        modes = gw.solve(slab(0.5, width=0.34), wavelength=1.55, tol=1e-4)
    assert len(modes) == 1 < len(gw.solve(slab(None, width=0.34), wavelength=1.55, tol=1e-4))


def test_num_modes_counts_from_the_upper_end_of_a_window():
    guide, settings = slab(20, width=1.6), {"wavelength": 1.55, "tol": 1e-3, "loss_tol": 1}
    every = gw.solve(guide, num_modes=5, **settings).n_eff.real
    (mode,) = gw.solve(guide, num_modes=1, window=(2, every[2:4].mean()), **settings)
    assert mode.n_eff.real == pytest.approx(every[3], abs=1e-3)


@pytest.mark.slow
def test_a_core_far_from_the_guides_centre_keeps_its_highest_mode():
    outcome, text = campaign.run_one(1002, "radiating")
    assert outcome == "agreed", text


def test_a_bent_pipe_has_the_mode_of_bessel_functions():
    width, radius, k0 = 22.86, 20, 0.21
    hollow = gw.Region(gw.Rectangle(width, 10.16), gw.Material())
    (mode,) = gw.solve(gw.Waveguide(hollow, gw.PEC, "mm", bend_radius=radius), k0=k0, tol=1e-6)
    a, b = k0 * (radius - width / 2), k0 * (radius + width / 2)
    order = brentq(lambda m: jv(m, a) * yv(m, b) - jv(m, b) * yv(m, a), 2, 4, xtol=1e-14)
    assert abs(mode.n_eff - order / (k0 * radius)) <= mode.error and mode.loss_db == 0


def test_absorption_and_radiation_add_up():
    lossless, lossy = (first_mode(slab(1, core=gw.Material(n=2.845 + k))) for k in (0, 1e-4j))
    assert lossy.radiation_loss_db == pytest.approx(lossless.loss_db, rel=0.01)
    assert lossy.dielectric_loss_db == pytest.approx(lossy.loss_db - lossless.loss_db, rel=0.02)


@pytest.mark.slow
def test_a_bent_fibre_has_the_asymptotic_loss():
    a, core, cladding, k0 = 4.1, 1.449, 1.444, 2 * np.pi / 1.55

    def mode(radius):
        region = gw.Region(gw.Circle(a), gw.Material(n=core))
        fibre = gw.Waveguide(region, gw.Material(n=cladding), "um", bend_radius=radius)
        return first_mode(fibre, tol=1e-5)

    straight = mode(None)
    beta, gamma = straight.beta.real, straight.decay.real
    v_squared = (k0 * a) ** 2 * (core**2 - cladding**2)
    factor = (k0**2 * core**2 - beta**2) / (2 * gamma**1.5 * v_squared * k1(gamma * a) ** 2)

    def over_asymptote(radius):
        """Marcuse's formula is for the loss of power."""
        exponent = 2 * radius * (beta * np.arctanh(gamma / beta) - gamma)
        loss = np.sqrt(np.pi / radius) * factor * np.exp(-exponent)
        return 2 * mode(radius).beta.imag / loss

    # It leaves out how the bend shifts the mode, which changes the exponent as 1 / radius does.
    tight, wide = over_asymptote(15e3), over_asymptote(30e3)
    assert tight < wide < 1 and wide**2 / tight == pytest.approx(1, abs=0.02)


def test_a_bend_is_stored_and_swept(tmp_path):
    guide = slab("1500 nm")
    assert gw.Waveguide.from_dict(guide.to_dict()) == pickle.loads(pickle.dumps(guide)) == guide
    sweep = gw.sweep(slab, radius=[1.0, 1.5], wavelength=1.55, num_modes=1, tol=1e-5)
    sweep.save(tmp_path / "bends.json")
    mode, loaded = sweep.modes[1][0], gw.load(tmp_path / "bends.json").modes[1][0]
    assert loaded.guide == guide and loaded.bend_loss_db == mode.bend_loss_db
    assert loaded.overlap(mode) == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: slab(0.2), "tighter than the guide"),
        (lambda: slab(-0.5, centre=0.3), "tighter than the guide"),
        (lambda: first_mode(slab(0.2501)), "tighter than the guide"),
        (lambda: slab(0), "must not be 0"),
        (lambda: slab(np.nan), "bend_radius"),
        (lambda: gw.Waveguide([], layers=gw.Layer(CORE, 0, 1), bend_radius=5), "needs a region"),
        (lambda: first_mode(slab(1), method="bie"), "needs a straight guide"),
        (lambda: first_mode(slab(None)).bend_loss_db, "needs a guide with a bend_radius"),
    ],
)
def test_a_bad_bend_is_named(make, message):
    with pytest.raises(gw.InputError, match=message):
        make()
