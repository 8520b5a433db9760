"""Modes as a table, for a terminal and for a notebook."""

import math
from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gwcore._mode import Mode
    from gwcore._modes import Modes

MOST_ROWS = 200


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
