"""The campaign's checks of the finite elements. Each returns what is wrong, or None."""

import dataclasses

import numpy as np
from built_guides import Parts, Tensors, isotropic, sheared
from campaign_checks import unmatched

import gwcore as gw


def disagreement(draw, first, second):
    """Two lists of solves must have the same modes, but for those within `tol` of cutoff."""
    modes = ([mode for solve in solves for mode in solve] for solves in (first, second))
    for extra, others in zip(unmatched(*modes, order_sign=0), (second, first), strict=True):
        cutoff = max(solve.window[0].real for solve in others)
        for mode in extra:
            # In a closed guide it is n_eff squared that passes through zero.
            is_at_cutoff = (mode.n_eff**2).real - cutoff**2 < 2 * max(cutoff, 1) * draw.tol
            if not is_at_cutoff and all(solve.complete for solve in others):
                return f"{mode} is not among {[(solve.n_eff, solve.error) for solve in others]}"
    return None


def same_modes(draw, parts, other, **settings):
    return disagreement(draw, [draw.solve(parts)], [draw.solve(other, **settings)])


def plain_parts(draw):
    draw.kind, draw.setting = draw.kind.replace("biaxial", "gyrotropic"), "open"
    return Parts(((draw.shape(), draw.core("z")),), cladding=isotropic(draw.rng.uniform(1, 2.2)))


def other_method(draw):
    return "svm" if draw.outline == "circle" else "bie"


def against_another_method(draw):
    parts = plain_parts(draw)
    return same_modes(draw, parts, parts, method=other_method(draw), tol=1e-7)


def layer_of_the_cladding(draw):
    parts = plain_parts(draw)
    bottom = draw.rng.uniform(-1, 1)
    layered = dataclasses.replace(parts, layers=((parts.cladding, bottom, bottom + 0.7),))
    return same_modes(draw, layered, parts, method=other_method(draw), tol=1e-7)


def region_cut_in_two(draw):
    draw.outline, draw.setting = "rectangle", draw.setting.replace("microstrip", "box")
    parts = draw.parts()
    shape, core = parts.regions[-1]
    w, h, y = draw.width / 2, draw.height / 2, shape.center[1]
    low, high = draw.rng.uniform(-0.8, 0.8, 2) * w
    halves = [
        (gw.Polygon([(side * w, y - h), (low, y - h), (high, y + h), (side * w, y + h)]), core)
        for side in (-1, 1)
    ]
    cut = dataclasses.replace(parts, regions=(*parts.regions[:-1], *halves))
    return same_modes(draw, cut, parts, tol=draw.tol / 30)


def images_in_a_wall(draw):
    draw.setting = "ground"
    core, lift = draw.core(), draw.rng.choice([0, 0.1, 0.4])
    flip = np.diag([1, -1, 1])
    upper, lower = (
        (draw.shape(lift), core),
        (draw.shape(lift, -1), core.map(lambda t: flip @ t @ flip)),
    )
    halves = [draw.solve(Parts((upper,), ((wall, -np.inf, 0),))) for wall in (gw.PEC, gw.PMC)]
    return disagreement(draw, halves, [draw.solve(Parts((upper, lower)))])


def mirror_against_none(draw):
    """A bias along x keeps the mirror, and a shear of a billionth along x hides it."""
    core = draw.core("x")
    draw.core = lambda: core
    parts = draw.parts()
    *others, (shape, filling) = parts.regions
    askew = (shape, sheared(filling, 1e-9, 0) if isinstance(filling, Tensors) else filling)
    whole = dataclasses.replace(parts, regions=(*others, askew))
    return same_modes(draw, parts, whole, tol=draw.tol / 30)


def reversed_bias_and_direction(draw):
    parts = draw.parts()
    transposed = parts.map(lambda tensors: tensors.map(np.transpose))
    return same_modes(draw, parts, transposed, direction="-z", tol=draw.tol / 30)


def dual_guide(draw):
    parts = draw.parts()
    dual = parts.map(lambda t: Tensors(t.mu, t.eps), {gw.PEC: gw.PMC, gw.PMC: gw.PEC})
    return same_modes(draw, parts, dual)


def sheared_box(draw):
    draw.setting = draw.rng.choice(["box", "microstrip"])
    parts, slopes = draw.parts(), draw.rng.uniform(-0.6, 0.6, 2)
    return same_modes(draw, parts, parts.map(lambda tensors: sheared(tensors, *slopes)))


def sheared_band(draw):
    """The shear has a slope only in a band that holds the core, so the outside is as it was."""
    parts, slope = plain_parts(draw), draw.rng.uniform(-0.6, 0.6)
    band = (sheared(parts.cladding, 0, slope), -0.1, draw.height + 0.2)
    regions = parts.map(lambda tensors: sheared(tensors, 0, slope)).regions
    tilted = Parts(regions, (band,), parts.cladding)
    return same_modes(draw, tilted, parts, method=other_method(draw), tol=1e-7)


def sheared_plane(draw):
    parts, slopes = plain_parts(draw), draw.rng.uniform(-0.6, 0.6, 2)
    tilted = parts.map(lambda tensors: sheared(tensors, *slopes))
    return same_modes(draw, tilted, parts, method=other_method(draw), tol=1e-7)


def loss_balance(draw):
    """The fields' losses against Im n_eff. A real metal takes the place of each perfect one."""
    draw.loss = 10 ** draw.rng.uniform(-6, -2)
    metal = gw.Material(eps=1j * 10 ** draw.rng.uniform(7, 9))
    for mode in draw.solve(draw.parts().map(lambda tensors: tensors, {gw.PEC: metal})):
        if mode.loss_db and abs(mode.loss_db_by_part.sum() / mode.loss_db - 1) > 1e-4:
            return f"{mode} loses {mode.loss_db}, but its parts {mode.loss_db_by_part}"
    return None


def current_against_voltage(draw):
    """Any wire in a box of one medium is a TEM line, which has only one impedance."""
    draw.kind, draw.setting = "isotropic", "box"
    box = gw.Rectangle(draw.width + 1, draw.height + 1, center=(0.1, draw.height / 2))
    filling = isotropic(draw.rng.uniform(1, 4) + 1j * draw.loss)
    parts = Parts(((box, filling), (draw.shape(), gw.PEC)), cladding=gw.PEC)
    (mode,) = draw.solve(parts, k0=10 ** draw.rng.uniform(-4, -1), num_modes=1)
    path = [(0, draw.height / 2), (draw.rng.uniform(-0.9, 0.9), -0.5)]
    by_current, by_voltage = mode.impedance(), mode.impedance(path=path)
    if abs(by_voltage / by_current - 1) > draw.tol:
        return f"{mode} has {by_current} ohms by its current, and {by_voltage} by its voltage"
    return None


CHECKS = (
    against_another_method,
    layer_of_the_cladding,
    region_cut_in_two,
    images_in_a_wall,
    reversed_bias_and_direction,
    dual_guide,
    sheared_box,
    sheared_band,
    sheared_plane,
    loss_balance,
    current_against_voltage,
    mirror_against_none,
)
