"""The checks of the campaign. Each takes a random guide, and returns what is wrong or None."""

import numpy as np
from campaign_guides import DIELECTRICS, ENTRIES, random_tensors
from extended_precision import miss
from scipy.optimize import linear_sum_assignment

import gwcore as gw

ROUND_OFF = 1e-14  # by which two descriptions of one guide differ


def unmatched(first, second, order_sign=1):
    """The modes of each list that have no partner in the other within both their errors."""
    n_eff, error, imag_error = (
        [np.array([getattr(mode, name) for mode in modes]) for modes in (first, second)]
        for name in ("n_eff", "error", "imag_error")
    )
    apart = n_eff[0][:, None] - n_eff[1]
    excess = np.maximum(
        abs(apart) / (error[0][:, None] + error[1] + ROUND_OFF),
        abs(apart.imag) / (imag_error[0][:, None] + imag_error[1] + ROUND_OFF),
    )
    if order_sign and len(first) and len(second) and None not in (first[0].m, second[0].m):
        orders = [np.array([mode.m or 0 for mode in modes]) for modes in (first, second)]
        excess = np.where(orders[0][:, None] == order_sign * orders[1], excess, np.inf)
    rows, columns = linear_sum_assignment(excess > 1)
    paired = excess[rows, columns] <= 1
    return (
        [mode for i, mode in enumerate(first) if i not in rows[paired]],
        [mode for j, mode in enumerate(second) if j not in columns[paired]],
    )


def is_excused(mode, modes):
    """Whether the manual allows that this mode is not among `modes`."""
    if any("missing" in text or "beyond" in text for text in modes.warnings):
        return True
    if any("too weakly" in text for text in modes.warnings):
        return abs(mode.decay) * mode.guide._section.radius < 1e-59
    # Only the fundamental modes are sought past 1e-9, in a radius that an added region changes.
    is_weak = abs(mode.decay) * mode.guide._section.radius < 1e-8
    return is_weak and (len(modes) >= 2 or not is_dielectric(mode.guide))


def is_dielectric(guide):
    media = [guide.cladding, *(region.material for region in guide.regions)]
    return all(
        min(m.eps.real - abs(m.eps_a), m.eps_z.real, m.mu.real - abs(m.mu_a), m.mu_z.real) > 0
        for m in media
    )


def is_guided(mode):
    """Whether the manual promises the mode in the default window, however wide another one is."""
    n_eff, cladding = mode.n_eff, mode.guide.cladding
    outside = cladding.eps * cladding.mu
    media = [region.material for region in mode.guide.regions]
    if all(np.imag(medium._tensors).any() == 0 for medium in (cladding, *media)):
        return n_eff.imag == 0
    if abs(n_eff.imag) > 0.25 * n_eff.real:
        return False
    if n_eff.real > np.sqrt(outside).real:
        return True
    apart = [medium.eps * medium.mu - outside for medium in media]
    heavy_loss = max(abs(x.imag) for x in apart) > 0.05 * max(abs(x.real) for x in apart)
    return heavy_loss and mode.decay.real > 0.2 * abs(mode.decay)


def has_given_corners(modes):
    return any(corner.imag for corner in modes._solved.settings.window or ())


def disagreement(first, second, order_sign=1):
    """Two solves must have the same modes, unless one says that it may lack some."""
    only_first, only_second = unmatched(first, second, order_sign)
    for extra, others in ((only_first, second), (only_second, first)):
        low, high = others.window
        for mode in extra:
            n_eff = mode.n_eff
            # Where the solver chooses the ends, the two windows may differ far from the axis.
            in_both = low.real <= n_eff.real <= high.real and low.imag <= n_eff.imag <= high.imag
            is_promised = is_guided(mode) and not has_given_corners(others)
            if (in_both or is_promised) and not is_excused(mode, others):
                return f"{mode} is not among {others.n_eff} with errors {others.error}"
    return None


def svm_against_eie(draw):
    return disagreement(draw.single("circle", method="svm"), draw.single("circle", method="eie"))


def off_centre_circle(draw):
    shift = 0.45 * draw.size * draw.numbers[0]

    def radius(phi):
        return shift * np.cos(phi) + np.sqrt(draw.size**2 - (shift * np.sin(phi)) ** 2)

    return disagreement(
        draw.single("circle"), draw.solve([(gw.Polar(radius, center=(3, -1)), draw.core)])
    )


def rotation(draw):
    family = draw.any_family()
    turned = draw.shape(family, angle=draw.rng.uniform(0, 360), center=draw.rng.normal(size=2))
    return disagreement(draw.single(family), draw.solve([(turned, draw.core)]))


def scaling(draw):
    family, scale = draw.any_family(), 10 ** draw.rng.uniform(-7, 4)
    scaled = draw.solve([(draw.shape(family, scale), draw.core)], unit="um", k0=1 / scale)
    return disagreement(draw.single(family), scaled)


def duality(draw):
    family = draw.any_family()
    core = dict(zip(ENTRIES[3:] + ENTRIES[:3], map(draw.core.get, ENTRIES), strict=True))
    outside = dict(eps=draw.outside["mu"], mu=draw.outside["eps"])
    return disagreement(
        draw.single(family), draw.solve([(draw.shape(family), core)], outside), order_sign=0
    )


def bias_reversal(draw):
    family = draw.any_family()
    core = {**draw.core, "eps_a": -draw.core["eps_a"], "mu_a": -draw.core["mu_a"]}
    return disagreement(
        draw.single(family), draw.solve([(draw.shape(family), core)]), order_sign=-1
    )


def bie_against_eie(draw):
    family = draw.round_family()
    return disagreement(draw.single(family, method="eie"), draw.single(family, method="bie"))


def host_filled_region(draw):
    family = draw.round_family()
    if draw.rng.random() < 0.5:
        extra = gw.Ellipse(0.25 * draw.size, 0.15 * draw.size, center=(0.1 * draw.size, 0))
        filling = draw.core
    else:
        extra, filling = gw.Circle(0.4 * draw.size, center=(2 * draw.size, 0)), draw.outside
    return disagreement(
        draw.single(family), draw.solve([(draw.shape(family), draw.core), (extra, filling)])
    )


def bie_against_layers(draw):
    coat = random_tensors(draw.rng, draw.rng.choice(DIELECTRICS))
    inner = gw.Circle(draw.size * (0.3 + 0.55 * draw.numbers[0]))
    regions = [(inner, draw.core), (gw.Circle(draw.size), coat)]
    return disagreement(draw.solve(regions, method="svm"), draw.solve(regions, method="bie"))


def bie_against_many_circles(draw):
    other = random_tensors(draw.rng, draw.rng.choice(DIELECTRICS))
    share, place = draw.numbers[:2]
    radius = draw.size * (0.2 + 0.3 * share)
    inside = draw.rng.random() < 0.5
    distance = (
        0.8 * place * (draw.size - radius) if inside else (1.1 + place) * (draw.size + radius)
    )
    regions = [
        (gw.Circle(draw.size), draw.core),
        (gw.Circle(radius, center=(0.6 * distance, 0.8 * distance)), other),
    ]
    return disagreement(draw.solve(regions, method="svm"), draw.solve(regions, method="bie"))


def round_guide(draw):
    """One or two concentric circles, a third of them with a good conductor."""
    if draw.rng.random() < 1 / 3:
        draw.with_conductor()
    regions = [(gw.Circle(draw.size), draw.core)]
    if draw.rng.random() < 0.4:
        coat = random_tensors(draw.rng, draw.rng.choice(DIELECTRICS))
        regions.append((gw.Circle(draw.size * (1.05 + 0.6 * draw.numbers[0])), coat))
    return regions


def any_guide(draw):
    """Mostly circles, on which a much wider window is still quick."""
    if draw.rng.random() < 0.6:
        return round_guide(draw)
    return [(draw.shape(draw.any_family()), draw.core)]


def extended_precision(draw):
    for mode in draw.solve(round_guide(draw))[:4]:
        off = miss(mode)
        if abs(off) > mode.error or abs(off.imag) > max(mode.imag_error, 1e-40):
            return f"{mode} with an error of {mode.imag_error:.1e} in Im n is off by {off:.1e}"
    return None


def wider_window(draw):
    regions = any_guide(draw)
    if draw.kind in ("indefinite", "hyperbolic"):  # no window holds all of their modes
        return highest_modes(draw)
    draw.leaky, draw.window = False, None
    usual = draw.solve(regions)
    high = (
        usual.window[1].real * (4 if len(regions) > 1 or regions[0][0]._kind == "circle" else 2) + 1
    )
    cutoff = np.sqrt(usual.guide.cladding.eps * usual.guide.cladding.mu)
    # The second window shares no end with the first, and the solver chooses none of them.
    wide = draw.solve(
        regions, window=(0.05 + 0.1 * cutoff.real * (cutoff.real < 3) - 0.61j, high + 0.57j)
    )
    for mode in unmatched(usual, wide)[1]:
        if is_guided(mode) and not is_excused(mode, usual):
            return f"{mode} is outside the default window {usual.window}"
    return None


def tiny_loss(draw):
    regions = any_guide(draw)
    *inside, outside = media = [
        {name: complex(value).real or value for name, value in entries.items()}
        if draw.kind != "conductor"
        else entries
        for entries in (*(entries for _, entries in regions), draw.outside)
    ]
    shapes = [shape for shape, _ in regions]
    plain = draw.solve(list(zip(shapes, inside, strict=True)), outside)
    chosen = media[draw.rng.integers(len(media))]
    chosen.update({name: chosen[name] + 1e-12j for name in chosen.keys() & {"eps", "eps_z"}})
    lossy = draw.solve(list(zip(shapes, inside, strict=True)), outside)
    if len(plain) == len(lossy) or not (plain.complete and lossy.complete):
        return None
    return f"a loss of 1e-12 turns {plain.n_eff} into {lossy.n_eff}"


def highest_modes(draw):
    regions, count = any_guide(draw), int(draw.rng.integers(1, 6))
    every, highest = draw.solve(regions), draw.solve(regions, num_modes=count)
    if not (every.complete and highest.complete):
        return None
    same = len(highest) == min(count, len(every)) and all(
        abs(a.n_eff.real - b.n_eff.real) <= a.error + b.error + ROUND_OFF
        for a, b in zip(every, highest, strict=False)
    )
    if same and (
        len(highest) == count or len(highest.warnings) >= any("weakly" in w for w in every.warnings)
    ):
        return None
    return f"num_modes={count} gives {highest.n_eff} of {every.n_eff}"


def chosen_orders(draw):
    regions, orders = (
        round_guide(draw),
        draw.rng.choice(np.arange(-3, 4), 2, replace=False).tolist(),
    )
    every, chosen = draw.solve(regions), draw.solve(regions, m=orders)
    missing, false = unmatched([mode for mode in every if mode.m in orders], chosen)
    if any(is_guided(mode) and not is_excused(mode, chosen) for mode in missing + false):
        return f"m={orders} gives {chosen.n_eff} of {every.n_eff}"
    return None


def swept(draw):
    return last_of_sweep(draw, round_guide(draw)) if draw.rng.random() < 0.3 else swept_core(draw)


def swept_core(draw):
    return last_of_sweep(draw, [(draw.shape(draw.round_family()), draw.core)])


def last_of_sweep(draw, regions):
    guide, values = draw.guide(regions), np.linspace(0.93, 1, 6)
    sweep = gw.sweep(guide, **draw.settings(k0=values), max_hidden=0)
    if sweep.modes[-1] is None:
        raise gw.ConvergenceError(sweep.failures[len(values) - 1])
    return disagreement(sweep.modes[-1], draw.solve(regions))


CHECKS = (
    svm_against_eie,
    off_centre_circle,
    rotation,
    scaling,
    duality,
    bias_reversal,
    bie_against_eie,
    host_filled_region,
    bie_against_layers,
    bie_against_many_circles,
    extended_precision,
    wider_window,
    tiny_loss,
    highest_modes,
    chosen_orders,
    swept,
)
WEAK_CHECKS = (
    svm_against_eie,
    off_centre_circle,
    rotation,
    duality,
    bias_reversal,
    bie_against_eie,
    swept_core,
)
