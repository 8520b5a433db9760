"""Results as xarray datasets, with a unit on every variable."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gwcore._errors import InputError
from gwcore._extras import extra
from gwcore._quantities import COMPLEX, QUANTITIES, chosen, unit_of
from gwcore._units import real

if TYPE_CHECKING:
    from gwcore._branches import Sweep
    from gwcore._mode import Mode
    from gwcore._modes import Modes

_ALWAYS = ("n_eff", "error", "beta", "decay", "loss_db")
_SPECTRAL = ("frequency", "wavelength", "k0")
_COMPONENTS = ("Ex", "Ey", "Ez", "Hx", "Hy", "Hz")
_CONVENTION = "exp(i beta z - i omega t)"


def modes_dataset(
    modes: "Modes",
    members: "Sequence[Mode]",
    x: ArrayLike | None,
    y: ArrayLike | None,
    quantities: Sequence[str],
) -> Any:
    """Some or all `members` of one solve."""
    xarray, length = extra("xarray"), modes.guide.unit
    circular = ("m",) if modes.guide._section.is_concentric else ()
    variables: dict[str, Any] = {}
    for name in chosen((*_ALWAYS, *circular), quantities):
        values = [getattr(mode, name) for mode in members]
        kind = complex if name in COMPLEX else float
        variables[name] = ("mode", np.array(values, kind), _attributes(name, length))
    coordinates: dict[str, Any] = {"mode": np.array([mode._index for mode in members], int)}
    if any(mode.label for mode in members):
        coordinates["label"] = ("mode", [mode.label or "" for mode in members])
    for name in _SPECTRAL:
        coordinates[name] = ((), getattr(modes, name), _attributes(name, length))
    if x is not None or y is not None:
        x, y = _axis("x", x), _axis("y", y)
        coordinates |= {"x": ("x", x, {"units": length}), "y": ("y", y, {"units": length})}
        fields = np.empty((6, len(x), len(y), len(members)), complex)
        for place, mode in enumerate(members):
            fields[..., place] = np.concatenate(mode.fields(x[:, None], y))
        for name, field in zip(_COMPONENTS, fields, strict=True):
            variables[name] = (
                ("x", "y", "mode"),
                field,
                {"units": "V/m" if "E" in name else "A/m"},
            )
    attributes = {
        "convention": _CONVENTION,
        "method": modes.method,
        "complete": int(modes.complete),  # netCDF has no truth values
        "warnings": "; ".join(modes.warnings),
    }
    return xarray.Dataset(variables, coordinates, attributes)


def sweep_dataset(sweep: "Sweep", quantities: Sequence[str]) -> Any:
    xarray, length = extra("xarray"), sweep._unit
    along = sweep.parameter
    if along in (*QUANTITIES, "branch", "complete", "failure"):
        along += "_swept"
    variables: dict[str, Any] = {}
    for name in chosen(_ALWAYS, quantities):
        values = getattr(sweep, name) if name in _ALWAYS else sweep.quantity(name)
        variables[name] = ((along, "branch"), values.copy(), _attributes(name, length))
    variables["complete"] = (along, sweep.complete.copy())
    variables["failure"] = (along, [sweep.failures.get(i, "") for i in range(len(sweep.values))])
    coordinates: dict[str, Any] = {along: sweep.values, "branch": np.arange(sweep.n_eff.shape[1])}
    for name in _SPECTRAL:
        coordinates[name] = (along, getattr(sweep, name).copy(), _attributes(name, length))
    attributes = {"convention": _CONVENTION, "warnings": "; ".join(sweep.warnings)}
    return xarray.Dataset(variables, coordinates, attributes)


def _attributes(name: str, length: str) -> dict[str, str]:
    words = QUANTITIES[name][0] if name in QUANTITIES else name
    return {"long_name": words, "units": unit_of(name, length) or "1"}


def _axis(name: str, values: ArrayLike | None) -> NDArray[np.float64]:
    if values is None or np.ndim(values) > 1:
        raise InputError(f"{name} must be a list of coordinates: x and y are the axes of the grid")
    return np.array([real(name, value) for value in np.atleast_1d(values).tolist()])
