"""Results as CSV: one row for each mode, with the units in the header."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from gwcore._atomic import write_bytes
from gwcore._quantities import COMPLEX, chosen, unit_of, with_unit
from gwcore._text import PathLike

if TYPE_CHECKING:
    from gwcore._branches import Sweep
    from gwcore._mode import Mode
    from gwcore._modes import Modes

_ALWAYS = ("m", "n_eff", "error", "beta", "decay", "loss_db")
# Where a spreadsheet may start a cell, if it splits at semicolons or tabs, and see a formula.
_FORMULA = re.compile(r'(?<=[;\t\r\n])(?=[ "]*[-+=@])')


def write_modes(modes: "Modes", path: PathLike, quantities: Sequence[str]) -> None:
    names = chosen(_ALWAYS, quantities)
    header = ["mode", *_header(names, modes.guide.unit), "frequency [Hz]", "complete", "note"]
    shared = [modes.frequency, modes.complete, "; ".join(modes.warnings)]
    rows = ([rank, *_cells(mode, names), *shared] for rank, mode in enumerate(modes))
    _write(path, header, rows)


def write_sweep(sweep: "Sweep", path: PathLike, quantities: Sequence[str]) -> None:
    names = chosen(_ALWAYS, quantities)
    columns = _header(names, sweep._unit)
    last = ["frequency [Hz]", "complete", "note"]
    parameter = with_unit(sweep.parameter, sweep._parameter_unit)
    if sweep.parameter == "frequency":
        del last[0]
    while parameter in ("point", "branch", *columns, *last):
        parameter += "_swept"
    rows = []
    for point, (value, modes) in enumerate(zip(sweep.values.tolist(), sweep.modes, strict=True)):
        if modes is None:
            shared: list[Any] = [None, False, f"failed: {sweep.failures[point]}"]
        else:
            shared = [modes.frequency, modes.complete, "; ".join(modes.warnings)]
        found = [
            [branch, *_cells(mode, names)]
            for branch in range(sweep.n_eff.shape[1])
            if (mode := sweep.mode(point, branch)) is not None
        ]
        for cells in found or [[None] * (1 + len(columns))]:
            rows.append([point, value, *cells, *shared[-len(last) :]])
    _write(path, ["point", parameter, "branch", *columns, *last], rows)


def _header(names: Sequence[str], length: str) -> list[str]:
    return ["label"] + [
        with_unit(name + part, unit_of(name, length))
        for name in names
        for part in (("_re", "_im") if name in COMPLEX else ("",))
    ]


def _cells(mode: "Mode", names: Sequence[str]) -> list[Any]:
    cells: list[Any] = [mode.label]
    for name in names:
        value = getattr(mode, name)
        cells += [value.real, value.imag] if name in COMPLEX else [value]
    return cells


def _as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from reading a formula, a number or a date."""
    text = _FORMULA.sub("'", text)
    return text if not text or text[0].isalpha() or text[0] == "_" else f"'{text}"


def _write(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in (header, *rows):
        writer.writerow([_as_text(cell) if isinstance(cell, str) else cell for cell in row])
    text = buffer.getvalue()
    # Spreadsheets take UTF-8 for a local code page unless it is marked.
    write_bytes(path, text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace"))
