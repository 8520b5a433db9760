"""The SVM on circles that are not concentric, against the BIE and against concentric circles."""

import numpy as np
import pytest
from guides import BIGYROTROPIC, CASES, CLADDING, GYROELECTRIC, assert_same_modes, guide_of

import gwcore as gw
from benchmarks import references, workloads
from gwcore._problem.solved import SolvedProblem

Z0 = 376.730313412
AIR, GLASS, DENSE = gw.Material(n=1), gw.Material(n=1.45), gw.Material(eps=6)
METAL, LOSSY = gw.Material(eps=-20 + 1j), gw.Material(eps=4 + 0.1j, eps_a=-0.5)


def circle(radius, centre=0j):
    return gw.Circle(radius, center=(centre.real, centre.imag))


def ring(count, *rods):
    """The shapes and materials of each (radius, centre, material), turned about the origin."""
    turns = np.exp(2j * np.pi * np.arange(count) / count)
    return [x for turn in turns for r, c, material in rods for x in (circle(r, c * turn), material)]


def holey_fibre(rings, diameter, pitch):
    steps = range(-rings, rings + 1)
    places = [(i, j) for i in steps for j in steps if 0 < max(abs(i), abs(j), abs(i + j)) <= rings]
    holes = [circle(diameter / 2, pitch * (i + j * np.exp(1j * np.pi / 3))) for i, j in places]
    return gw.Waveguide([gw.Region(hole, AIR) for hole in holes], GLASS, "um")


def coated_fibre(shift):
    regions = [gw.Region(circle(62.5), GLASS), gw.Region(circle(4, shift), gw.Material(n=1.455))]
    return gw.Waveguide(regions, AIR, "um")


LEAKY = dict(leaky=True, window=(1.0 + 0j, 1.4 + 0.25j))
GUIDES = {
    "unequal_rods": (guide_of(circle(1.2), BIGYROTROPIC, circle(0.9, 2 + 1.5j), LOSSY), {}),
    "gyrotropic_host": (
        guide_of(
            circle(1.8), BIGYROTROPIC, circle(0.5, 0.8j), DENSE, circle(0.4, -0.5 - 0.6j), AIR
        ),
        {},
    ),
    "evanescent_jacket": (
        guide_of(circle(3), gw.Material(eps=1, eps_a=0.3), circle(1.2, 0.6 + 0.5j), DENSE),
        {},
    ),
    "three_deep_with_a_neighbour": (
        guide_of(
            *(circle(1.5), GYROELECTRIC, circle(0.8, 0.3j), AIR, circle(0.3, 0.2 + 0.3j), DENSE),
            *(circle(0.5, 2.8), DENSE),
        ),
        {},
    ),
    "layered_rods": (guide_of(*ring(2, (1.1, 1.6, GYROELECTRIC), (0.6, 1.6, DENSE))), {}),
    "metal_wire": (guide_of(circle(0.5), METAL, circle(0.8, 1.2 + 1.4j), DENSE), {}),
    "metal_jacket": (
        guide_of(circle(1.6), METAL, circle(1, 0.2 + 0.1j), DENSE),
        dict(window=(1.5, 2.6)),
    ),
    "threefold_about_a_core": (
        guide_of(circle(2.4), GYROELECTRIC, circle(0.4), DENSE, *ring(3, (0.4, 1.3 + 0.3j, AIR))),
        {},
    ),
    "threefold_with_offset_cores": (
        guide_of(*ring(3, (1, 1.8, GYROELECTRIC), (0.4, 1.9 + 0.3j, DENSE))),
        {},
    ),
    "leaky": (guide_of(circle(1.9), GYROELECTRIC, circle(0.7, 3.2 + 1j), DENSE), LEAKY),
    "leaky_fourfold": (guide_of(circle(2.2), GYROELECTRIC, *ring(4, (0.3, 1.2, DENSE))), LEAKY),
}


@pytest.fixture(scope="module", params=GUIDES)
def both(request):
    guide, settings = GUIDES[request.param]
    return [
        gw.solve(guide, k0=1, method=method, tol=tol, **settings)
        for method, tol in (("auto", 1e-9), ("bie", 1e-6))
    ]


def stacked(mode, points):
    electric, magnetic = mode.fields(points.real, points.imag)
    return np.concatenate([electric, Z0 * magnetic])


def assert_continuous(mode):
    normal = np.exp(2j * np.pi * (np.arange(24) + 0.3) / 24)
    sides = [
        [
            stacked(mode, complex(*region.shape.center) + region.shape.radius * scale * normal)
            for scale in (1 - 1e-11, 1 + 1e-11)
        ]
        for region in mode.guide.regions
    ]
    for inside, outside in sides:
        jump = (inside - outside).reshape(2, 3, -1)
        along = jump[:, 1] * normal.real - jump[:, 0] * normal.imag
        assert max(abs(along).max(), abs(jump[:, 2]).max()) < 1e-6 * np.abs(sides).max()


def test_modes_agree_with_the_bie(both):
    svm, bie = both
    assert svm.method == "svm"
    assert_same_modes(svm, bie)
    assert (svm[0].m, svm[0].label) == (None, None)
    assert svm._solved.block_modulus == bie._solved.block_modulus > 0
    np.testing.assert_array_equal(svm._solved.block, bie._solved.block)


def test_tangential_fields_are_continuous(both):
    assert_continuous(both[0][-1])


@pytest.mark.parametrize(
    "name",
    [
        name if name == "threefold_about_a_core" else pytest.param(name, marks=pytest.mark.slow)
        for name in GUIDES
    ],
)
def test_fields_agree_with_the_bie(name):
    guide, settings = GUIDES[name]
    svm, bie = (gw.solve(guide, k0=1, method=method, **settings)[0] for method in ("svm", "bie"))
    assert abs(svm.overlap(bie)) == pytest.approx(1, abs=1e-5)
    assert svm.te_fraction == pytest.approx(bie.te_fraction, abs=1e-5)
    centres = [complex(*region.shape.center) for region in guide.regions]
    points = np.array([*centres, 0.3 - 0.9j, 5 + 1j])
    expected = stacked(bie, points)
    np.testing.assert_allclose(stacked(svm, points), expected, atol=1e-5 * abs(expected).max())


@pytest.mark.parametrize("name", ["two_cores", "six_hole_fibre"])
def test_references(name):
    case = CASES[name]
    modes = gw.solve(gw.Waveguide.from_dict(case["guide"]), **case["solve"], tol=1e-12)
    assert modes.method == "svm"
    assert modes.complete
    assert references.true_error(case, modes.n_eff) < case["accuracy"]


def test_three_rings_of_holes_give_a_loss_of_4e_14():
    fibre = holey_fibre(3, 1.5, 2)
    modes = gw.solve(fibre, wavelength=1.3, leaky=True, window=(1.41, 1.42))
    assert modes.complete
    np.testing.assert_allclose(modes.n_eff.real, [1.4134618576] * 2, rtol=0, atol=1e-8)
    np.testing.assert_allclose(modes.n_eff.imag, 4.24e-14, rtol=0.01)
    assert all(mode.imag_error < 0.01 * mode.n_eff.imag for mode in modes)


def test_the_error_of_the_bie_covers_a_jacket_with_the_period_of_its_rods():
    jacket, rods = gw.Material(eps=4.54 + 0.09j), gw.Material(eps=3.98, eps_a=-1.3, mu_a=0.34)
    parts = circle(1.108), jacket, *ring(4, (0.169, 0.171 - 0.6j, rods))
    guide = guide_of(*parts, cladding=gw.Material(eps=2.156, mu=1.2))
    assert_same_modes(
        gw.solve(guide, k0=1, method="bie", tol=1e-6), gw.solve(guide, k0=1, tol=1e-11)
    )


def test_a_core_off_the_centre_of_a_125_um_fibre_has_the_modes_of_a_centred_one():
    shifted, centred = (gw.solve(coated_fibre(x), wavelength=1.06, num_modes=6) for x in (15, 0))
    assert shifted.method == "svm"
    assert_same_modes(shifted, centred)
    assert shifted[0].effective_area == pytest.approx(centred[0].effective_area, rel=1e-2)
    assert shifted[0].n_group == pytest.approx(centred[0].n_group, abs=1e-7)


@pytest.mark.parametrize(
    ("core", "coat", "cladding", "settings"),
    [
        (DENSE, GYROELECTRIC, CLADDING, {}),
        (DENSE, gw.Material(eps=4, eps_a=1e-9), CLADDING, {}),
        (DENSE, gw.Material(eps=4, eps_a=0.5, mu_a=-0.125), CLADDING, {}),
        (gw.Material(eps=-1e4 + 1e3j), gw.Material(eps=2), AIR, dict(window=(1, 1.5))),
        (GYROELECTRIC, AIR, gw.Material(eps=-1e3 + 1e2j), dict(window=(0.5 - 0.1j, 2 + 0.1j))),
        (DENSE, AIR, CLADDING, dict(leaky=True, window=(0.3 + 0j, 1.4 + 1.5j))),
    ],
)
def test_nearly_concentric_circles_give_the_concentric_modes(core, coat, cladding, settings):
    nearly, exactly = (
        gw.solve(
            guide_of(circle(2.5), coat, circle(1.2, shift), core, cladding=cladding),
            k0=1,
            **settings,
        )
        for shift in (1e-9 + 1e-9j, 0)
    )
    assert nearly[0].m is None
    assert_same_modes(nearly, exactly, slack=1e-12)


@pytest.mark.parametrize("method", ["svm", "bie"])
def test_two_modes_of_one_block_at_a_decay_of_1e_55(method):
    thin = guide_of(
        *(circle(0.115, -0.23), gw.Material(eps=3)),
        *(circle(0.092, 0.23), gw.Material(eps=3, eps_a=0.3)),
    )
    decays = [mode.decay for mode in gw.solve(thin, k0=1, method=method)]
    np.testing.assert_allclose(decays, [6.4926e-46, 1.5550e-55], rtol=1e-4)


@pytest.mark.slow
def test_errors_hold_where_circles_all_but_touch():
    pair = guide_of(circle(0.8), DENSE, circle(0.7, 1.5001), GYROELECTRIC)
    finest = gw.solve(pair, k0=1, tol=1e-12)
    for tol in (1e-3, 1e-6, 1e-9):
        assert_same_modes(gw.solve(pair, k0=1, tol=tol), finest)


def test_a_mode_that_a_thick_layer_hides_has_its_own_field():
    core = (circle(1.5), BIGYROTROPIC, circle(40), gw.Material(eps=1))
    hidden, alone = (
        gw.solve(guide_of(*core, *others), k0=1, window=(1.6, 2.2))[0]
        for others in ((circle(0.5, 120), DENSE), ())
    )
    points = np.array([0.5j, 2 - 1j])
    np.testing.assert_allclose(abs(stacked(hidden, points)), abs(stacked(alone, points)), rtol=1e-5)


def test_degenerate_modes_of_one_block_are_orthogonal():
    first, second = gw.solve(coated_fibre(15), wavelength=1.06, num_modes=2)
    assert abs(first.overlap(second)) < 1e-5


def test_n_group_and_fields_survive_saving(tmp_path):
    guide = GUIDES["threefold_with_offset_cores"][0]
    modes = gw.solve(guide, k0=1)
    modes.save(tmp_path / "modes.json")
    loaded = gw.load(tmp_path / "modes.json")
    assert loaded.method == "svm"
    np.testing.assert_array_equal(loaded[0].fields(0.3, 0.2), modes[0].fields(0.3, 0.2))
    below, above = (gw.solve(guide, k0=k0, tol=1e-12)[0].beta for k0 in (1 - 1e-4, 1 + 1e-4))
    assert loaded[0].n_group == pytest.approx((above - below).real / 2e-4, abs=1e-6)


@pytest.mark.parametrize("wavenumbers", [[], [1e9] * 4, [-1.0] * 4, [np.nan] * 4])
def test_stored_cells_with_other_wavenumbers_are_refused(wavenumbers):
    solved = gw.solve(GUIDES["unequal_rods"][0], k0=1)._solved
    domain, resolution, cells, *rest = solved.solution.state()
    cells = [(*cell[:-1], wavenumbers) for cell in cells]
    with pytest.raises(gw.InputError, match="damaged"):
        SolvedProblem.restore(solved.problem, (domain, resolution, cells, *rest), solved.settings)


def test_a_sweep_passes_through_concentric_circles():
    def guide(shift):
        return guide_of(circle(2), GYROELECTRIC, circle(0.6, shift), DENSE)

    shifts = np.linspace(-0.5, 0.5, 11)
    swept = gw.sweep(guide, shift=shifts, k0=1, num_modes=2)
    alone = [gw.solve(guide(shift), k0=1, num_modes=2).n_eff for shift in shifts]
    np.testing.assert_allclose(swept.n_eff, alone, rtol=0, atol=2e-8)


def test_a_fixed_order_reports_its_truncation_error():
    guide = GUIDES["unequal_rods"][0]
    with pytest.warns(gw.AccuracyWarning, match="raise order"):
        coarse = gw.solve(guide, k0=1, method="svm", order=2)
    assert_same_modes(coarse, gw.solve(guide, k0=1))


@pytest.mark.parametrize(
    ("loss", "spread"), [(0, 1), (1e-3, 1), pytest.param(0, 4, marks=pytest.mark.slow)]
)
def test_many_rods_whose_roots_come_at_once(loss, spread):
    """A tight `tol` follows the roots one by one, and the elements share nothing with either."""
    case = workloads.many_cores(8, symmetric=False)
    for region in case["guide"]["regions"]:
        region["shape"]["center"] = [spread * x for x in region["shape"]["center"]]
        region["material"]["eps"] += 1j * loss
    modes, tight = workloads.solve(case), workloads.solve(case, tol=1e-10)
    assert modes.complete and np.all(abs(modes.n_eff - tight.n_eff) <= modes.error + tight.error)
    if not loss and spread == 1:
        rough = workloads.solve(case, method="fem", tol=1e-2)
        assert np.all(abs(modes.n_eff - rough.n_eff) <= rough.error)


def test_too_many_unknowns_are_refused():
    with pytest.raises(gw.InputError, match="more than 5000 unknowns"):
        gw.solve(GUIDES["unequal_rods"][0], k0=1, method="svm", order=700)
    with pytest.raises(gw.InputError, match="more than 5000 unknowns"):
        gw.solve(guide_of(circle(3000), DENSE, circle(9, 50), AIR), k0=1, window=(2, 2 + 1e-6))
