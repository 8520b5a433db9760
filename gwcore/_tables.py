"""Modes and sweeps as tables, for a terminal and for a notebook."""

import math
from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from gwcore._quantities import with_unit

if TYPE_CHECKING:
    from gwcore._branches import Sweep
    from gwcore._mode import Mode
    from gwcore._modes import Modes

MOST_ROWS = 200
_MOST_POINTS = 40
_MOST_BRANCHES = 6


def text_table(rows: Sequence[Sequence[str]]) -> str:
    """Right-aligned columns. The first row is the header."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)


def html_table(caption: str, rows: Sequence[Sequence[str]], notes: Sequence[str] = ()) -> str:
    lines = [f"<p>{escape(caption)}</p>", "<table>"]
    for number, row in enumerate(rows):
        tag = "td" if number else "th"
        lines.append("<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>")
    return "\n".join([*lines, "</table>", *(f"<p>{escape(note)}</p>" for note in notes)])


def modes_text(modes: "Modes") -> str:
    table = [text_table(_rows(modes))] if modes else []
    return "\n".join([_caption(modes), *table, *_notes(modes)])


def modes_html(modes: "Modes") -> str:
    return html_table(_caption(modes), _rows(modes) if modes else [], _notes(modes))


def sweep_text(sweep: "Sweep") -> str:
    return "\n".join([_sweep_caption(sweep), text_table(_sweep_rows(sweep)), *_sweep_notes(sweep)])


def sweep_html(sweep: "Sweep") -> str:
    return html_table(_sweep_caption(sweep), _sweep_rows(sweep), _sweep_notes(sweep))


def branch_name(sweep: "Sweep", branch: int) -> str:
    """Its number, with the label or the order that it has at both its ends."""
    modes = [mode for mode in sweep.branch(branch) if mode is not None]
    first, last = modes[0], modes[-1]
    if not (first.guide._section.is_concentric and last.guide._section.is_concentric):
        return f"#{branch}"
    shared = [
        first.label if first.label == last.label else None,
        f"m={first.m}" if first.m == last.m and first.m is not None else None,
    ]
    return " ".join([f"#{branch}", *filter(None, shared)])


def _sweep_caption(sweep: "Sweep") -> str:
    points, branches = sweep.n_eff.shape
    unconfirmed = points - int(sweep.complete.sum())
    verdict = f"count NOT confirmed at {unconfirmed}" if unconfirmed else "count confirmed at each"
    return (
        f"n_eff of {branches} branch{'' if branches == 1 else 'es'} "
        f"at {points} value{'' if points == 1 else 's'} of {sweep.parameter} ({verdict})"
    )


def _sweep_rows(sweep: "Sweep") -> list[list[str]]:
    n_eff = sweep.n_eff[:, :_MOST_BRANCHES]
    lossy = bool(np.nan_to_num(n_eff.imag).any())

    def row(point: int) -> list[str]:
        missing = "failed" if point in sweep.failures else "-"
        cells = (
            missing if np.isnan(n) else f"{n.real:.8f}" + (f"{n.imag:+.2e}j" if lossy else "")
            for n in n_eff[point]
        )
        return [f"{sweep.values[point]:.9g}", *cells]

    names = [branch_name(sweep, branch) for branch in range(n_eff.shape[1])]
    header = [with_unit(sweep.parameter, sweep._parameter_unit), *names]
    count, kept = len(n_eff), _MOST_POINTS // 4
    if count <= _MOST_POINTS:
        return [header, *map(row, range(count))]
    gap = ["..."] * len(header)
    return [header, *map(row, range(kept)), gap, *map(row, range(count - kept, count))]


def _sweep_notes(sweep: "Sweep") -> list[str]:
    hidden = sweep.n_eff.shape[1] - _MOST_BRANCHES
    more = [f"... and {hidden} more, all of them in n_eff"] if hidden > 0 else []
    return [*more, *sweep.warnings]


def _caption(modes: "Modes") -> str:
    low, high = modes.window
    amount = f"{len(modes) or 'No'} mode{'' if len(modes) == 1 else 's'}"
    verdict = "count confirmed" if modes.complete else "count NOT confirmed"
    return (
        f"{amount} with {low.real:.8g} < Re n_eff < {high.real:.8g} "
        f"at {_frequency(modes.frequency)} ({modes.method}, {verdict})"
    )


def _frequency(hertz: float) -> str:
    step = min(max(int(math.log10(hertz * (1 + 1e-12)) // 3), 0), 4)
    return f"{hertz / 1000**step:.6g} {('', 'k', 'M', 'G', 'T')[step]}Hz"


def _notes(modes: "Modes") -> list[str]:
    hidden = len(modes) - MOST_ROWS
    return [f"... and {hidden} more, all of them in n_eff"] if hidden > 0 else []


def _rows(modes: "Modes") -> list[list[str]]:
    shown = modes[:MOST_ROWS]
    unit, lossy = modes.guide.unit, bool(modes.n_eff.imag.any())
    columns = {
        "#": [str(number) for number in range(len(shown))],
        "label": [mode.label or "" for mode in shown],
        "m": ["" if mode.m is None else str(mode.m) for mode in shown],
        "Re n_eff": [f"{mode.n_eff.real:.{_decimals(shown)}f}" for mode in shown],
        "Im n_eff": [f"{mode.n_eff.imag:.6e}" if lossy else "" for mode in shown],
        "error": [f"{mode.error:.0e}" for mode in shown],
        f"Re beta [1/{unit}]": [f"{mode.beta.real:.7g}" for mode in shown],
        f"loss [dB/{unit}]": [f"{mode.loss_db:.5g}" if lossy else "" for mode in shown],
    }
    filled = [[name, *cells] for name, cells in columns.items() if any(cells)]
    return [list(row) for row in zip(*filled, strict=True)]


def _decimals(modes: "Sequence[Mode]") -> int:
    """One more than the best error supports."""
    best = min(mode.error for mode in modes)
    return 1 + round(-math.log10(min(max(best, 1e-11), 1e-3)))
