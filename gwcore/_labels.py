"""The azimuthal orders of circular guides, and the usual names of fibre modes."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from gwcore._native import kernel
from gwcore._problem import Settings
from gwcore._source import Source

_separated: WeakKeyDictionary[Source, tuple[Source, list[int]]] = WeakKeyDictionary()


def azimuthal_order(source: Source, index: int) -> int | None:
    found = _as_separated(source, index)
    return None if found is None else int(found[0].block[found[1]])


def fibre_label(source: Source, index: int) -> str | None:
    problem = source.problem
    media = problem.guide._media(problem.frequency)
    isotropic = all(t[1] == t[4] == 0 and t[0] == t[2] and t[3] == t[5] for t in media)
    found = _as_separated(source, index) if isotropic else None
    if found is None:
        return None
    source, index = found
    order, family = abs(int(source.block[index])), _family(source, index)
    squares = [tensors[0] * tensors[3] for tensors in media]
    if len(media) == 2 and source.kappa[index].real > 0:
        radius = problem.k0 * problem.guide._section.radius
        size = radius * np.sqrt(squares[0] - source.n_eff[index] ** 2).real
        rank = max(1, _bessel_zeros_below(order, size + 0.1) + (family == "HE"))
    elif source.solution.window[1].real >= math.sqrt(max(abs(x) for x in squares)) * (1 - 1e-12):
        higher = np.flatnonzero(source.block[:index] == source.block[index])
        rank = 1 + sum(_family(source, int(other)) == family for other in higher)
    else:
        return None  # the rank is unknown, as higher modes were not searched
    return f"{family}{order}{',' if max(order, rank) > 9 else ''}{rank}"


def _family(source: Source, index: int) -> str:
    electric, magnetic = source.solution.axial_fields(source.problem.native, index)
    order = source.block[index]
    if order == 0:
        return "TM" if abs(electric) > abs(magnetic) else "TE"
    return "HE" if order * (magnetic * electric.conjugate()).imag < 0 else "EH"


def _bessel_zeros_below(order: int, limit: float) -> int:
    if limit <= max(order, 2):
        return 0
    # Zeros are more than three apart, so steps of at most two see each as a change of sign.
    places = np.linspace(max(order, 1), limit, 2 + int((limit - order) / 2))
    signs = [math.cos(kernel.bessel_logs(order, x, 1.0)[0].imag) > 0 for x in places]
    return int(np.count_nonzero(np.diff(signs)))


def _as_separated(source: Source, index: int) -> tuple[Source, int] | None:
    """The same mode as the SVM finds it, which knows the order; None for other shapes."""
    if source.solution.method == "svm":
        return source, index
    if not source.problem.guide._section.is_concentric:
        return None
    if source not in _separated:
        low, high = source.solution.window
        leaky = bool((source.kappa.real < 0).any())
        settings = Settings.checked("svm", window=(low, high + source.error.max()), leaky=leaky)
        exact = Source(source.problem, kernel.solve([source.problem.native], [0], settings, [])[0])
        free, matches = list(range(len(exact.n_eff))), []
        symmetry = 1 if source.solution.method == "cem" else source.problem.native.symmetry
        for n_eff, block in zip(source.n_eff, source.block, strict=True):
            alike = [k for k in free if (exact.block[k] - block) % symmetry == 0] or free
            nearest = np.abs(exact.n_eff[alike] - n_eff).argmin() if alike else None
            matches.append(-1 if nearest is None else free.pop(free.index(alike[nearest])))
        _separated[source] = exact, matches
    exact, matches = _separated[source]
    return None if matches[index] < 0 else (exact, matches[index])
