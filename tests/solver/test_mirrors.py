"""The elements solve a symmetric guide on a half or a quarter. A guide that is off its symmetry by
a billionth is solved on the whole, and must give the same."""

import pickle

import numpy as np
import pytest

import gwcore as gw

CORE, LOSSY, OXIDE = gw.Material(eps=6), gw.Material(eps=5 + 1e-3j), gw.Material(eps=2)
COPPER = gw.Conductor(5.8e7)
SUBSTRATE, GROUND = gw.Layer(OXIDE, top=0), gw.Layer(gw.PEC, top=0)
ASKEW = 1e-9
TOL = 1e-5


def guide(*regions, **rest):
    return gw.Waveguide([gw.Region(*region) for region in regions], unit="mm", **rest)


def roof(skew=0.0, apex=0.0, height=2.0):
    """The apex is a junction on the mirror."""
    corners = [(-1.3, 0), (1.3, 0), (1.3, 1), (apex + skew, height), (-1.3, 1)]
    return guide((gw.Polygon(corners), CORE), layers=SUBSTRATE)


def coupler(skew=0.0, left=1.6, eps=5.0):
    """Each lossy core is the other's image."""
    first = (gw.Rectangle(left + skew, 1.4, center=(-1.1, 0)), gw.Material(eps=eps + 1e-3j))
    return guide(first, (gw.Rectangle(1.6, 1.4, center=(1.1, 0)), LOSSY), cladding=OXIDE)


def cross(skew=0.0):
    """Overlapping regions, and pairs of equal modes whose parities differ."""
    bars = gw.Rectangle(3, 1), gw.Rectangle(1, 3, center=(skew, skew))
    return guide(*((bar, CORE) for bar in bars), cladding=OXIDE)


def touching_rods(skew=0.0):
    rods = gw.Circle(0.9, center=(-0.9, 0)), gw.Circle(0.9 + skew, center=(0.9 + skew, 0))
    return guide(*((rod, CORE) for rod in rods), cladding=OXIDE)


def halves(skew=0.0):
    """The later of two regions wins where they overlap, which is not symmetric."""
    left = (gw.Rectangle(2, 1.5, center=(-0.9, 0.75)), CORE)
    middle = (gw.Rectangle(1, 1.9 + skew, center=(skew, 0.95 + skew / 2)), gw.Material(eps=3))
    return guide(left, middle, (gw.Rectangle(2, 1.5, center=(0.9, 0.75)), CORE), layers=SUBSTRATE)


def wire_over_board(skew=0.0):
    strip = (gw.Circle(0.15, center=(skew, 0.4)), COPPER)
    return guide((gw.Rectangle(2, 0.2, center=(0, 0.1)), CORE), strip, layers=GROUND)


def biased_along_x(skew=0.0):
    garnet = gw.MagnetoOptic(n=2.4, rotation="100 deg/cm", axis=(1, skew, 0))
    return guide((gw.Rectangle(2.5, 1.5, center=(0, 0.75)), garnet), layers=SUBSTRATE)


def solve(waveguide):
    return gw.solve(waveguide, k0=1, tol=TOL, method="fem")


@pytest.mark.parametrize(
    "make", [roof, coupler, cross, touching_rods, halves, wire_over_board, biased_along_x]
)
def test_a_half_gives_the_modes_and_the_fields_of_the_whole(make):
    modes, whole = solve(make()), solve(make(ASKEW))
    assert modes.complete and len(modes) == len(whole) > 0
    assert np.all(abs(modes.n_eff - whole.n_eff) <= modes.error + whole.error)
    x, y = np.array([-0.8, 0.7, -0.4, 1.9, -2.2]), np.array([0.45, 0.12, -0.3, 0.5, 1.6])
    for mode, other in zip(modes, whole, strict=True):
        if np.sum(abs(whole.n_eff - other.n_eff) < TOL) > 1:
            continue
        own, known = (np.concatenate(each.fields(x, y)) for each in (mode, other))
        phase = np.vdot(own, known) / abs(np.vdot(own, known))
        for rows in (slice(3), slice(3, 6)):
            assert abs(phase * own - known)[rows].max() < 0.01 * abs(known[rows]).max()
        assert mode.loss_db_by_part == pytest.approx(other.loss_db_by_part, rel=0.02, abs=1e-9)


def test_a_conductor_across_the_mirror_is_one():
    mode, other = solve(wire_over_board())[0], solve(wire_over_board(ASKEW))[0]
    assert mode.impedance() == pytest.approx(other.impedance(), rel=1e-3)


def test_equal_modes_of_two_parities_come_by_polarisation():
    first, second, *_ = solve(cross())
    assert first.te_fraction > 0.9 > 0.1 > second.te_fraction
    assert abs(first.overlap(second)) < 1e-6


@pytest.mark.parametrize(
    ("make", "nominal"),
    [(roof, {"apex": 0.0, "height": 2.0}), (coupler, {"left": 1.6, "eps": 5.0})],
)
def test_sensitivities_to_changes_that_break_the_mirror(make, nominal):
    slopes = gw.sensitivities(solve(make())[0], make, nominal)
    askew = lambda **values: make(ASKEW, **values)  # noqa: E731
    known = gw.sensitivities(solve(askew())[0], askew, nominal)
    for name in nominal:
        assert slopes[name] == pytest.approx(known[name], abs=30 * TOL)
    assert max(map(abs, slopes.values())) > 0.01


def test_images_whose_media_are_equal_at_one_frequency_alone():
    rising = gw.Dispersive(lambda hertz: gw.Material(eps=6 * (hertz / 5e10)))
    rods = (gw.Circle(0.9, center=(-1.1, 0)), CORE), (gw.Circle(0.9, center=(1.1, 0)), rising)
    settings = {"frequency": 5e10, "num_modes": 1, "tol": TOL}
    mode, known = (gw.solve(guide(*rods), method=way, **settings)[0] for way in ("fem", "svm"))
    assert mode.n_group == pytest.approx(known.n_group, abs=10 * TOL)
    assert mode.dispersion == pytest.approx(known.dispersion, rel=1e-3)


def test_a_stored_mode_keeps_its_parity():
    far_apart = guide(*((gw.Circle(1.2, center=(x, 0)), CORE) for x in (-5, 5)), cladding=OXIDE)
    modes = gw.solve(far_apart, k0=1, tol=1e-3, method="fem")
    for mode, stored in zip(modes, pickle.loads(pickle.dumps(modes)), strict=True):
        assert abs(mode.overlap(stored)) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("above_cutoff", [-0.03, -1e-3, 1e-4, 3e-3, 0.03])
def test_no_mode_hides_near_cutoff(above_cutoff):
    """The fine levels are not counted if a denser guide has no more modes on a coarse one."""
    radius = 2.404825557695773 / 2 * (1 + above_cutoff)  # where TE01 and TM01 are cut off
    rod = guide((gw.Circle(radius), CORE), cladding=OXIDE)
    modes, known = gw.solve(rod, k0=1, tol=1e-6, method="fem"), gw.solve(rod, k0=1)
    assert len(modes) == len(known) == (4 if above_cutoff > 0 else 2)
    assert np.all(abs(modes.n_eff - known.n_eff) <= modes.error)
