"""Result files: modes or a sweep as versioned JSON, from which the fields can be had again."""

from typing import Any

import numpy as np

from gwcore import _layout as layout
from gwcore._atomic import write_bytes
from gwcore._branches import Sweep
from gwcore._errors import InputError
from gwcore._guide import Waveguide
from gwcore._modes import Modes
from gwcore._records import entries, entry, guide_record, modes_record, restore_modes, typed
from gwcore._syntax import parse_document
from gwcore._text import PathLike, file_name, read_text

FORMAT = "gwcore-results"
VERSION = 1
MAX_MEBIBYTES = 256
MAX_CELLS = 50_000_000  # of a sweep's arrays, which a small file could otherwise make huge


def save(result: Modes | Sweep, path: PathLike) -> None:
    import json

    from gwcore import __version__

    content = _content(result)
    head = {"format": FORMAT, "version": VERSION, "written_by": f"gwcore {__version__}"}
    document = head | {"checksum": _checksum(content), "content": content}
    text = json.dumps(document, allow_nan=False, separators=(",", ":")) + "\n"
    if len(text) > MAX_MEBIBYTES * 2**20:
        raise InputError(
            f"the file would be larger than the limit of {MAX_MEBIBYTES} MiB: "
            "sweep in parts, or use to_csv"
        )
    write_bytes(path, text.encode("ascii"))


def load(path: PathLike) -> Modes | Sweep:
    """Reopens what `Modes.save` or `Sweep.save` wrote, with its guides and fields.

    Nothing in the file is run as code.

    Raises:
        InputError: if the file cannot be read, is damaged, or has a newer format.
    """
    name = file_name(path)
    with layout.located(name):
        text = read_text(name, MAX_MEBIBYTES)
        if f'"{FORMAT}"' not in text:
            raise InputError("it is not a result file of gwcore; read_guide reads guide files")
        with layout.located("the file is damaged"):
            document = parse_document(text, ".json")
            if entry(document, "format", str) != FORMAT:
                raise InputError(f"format must be {FORMAT!r}")
            version = entry(document, "version", int)
        if not 1 <= version <= VERSION:
            raise InputError(
                f"it has format version {version}, and this gwcore reads versions 1 to {VERSION}: "
                "upgrade gwcore"
            )
        with layout.located("the file is damaged"):
            content = entry(document, "content", dict)
            if entry(document, "checksum", str) != _checksum(content):
                raise InputError("its content has changed since it was saved")
            return _restore(content)


def _checksum(content: dict[str, Any]) -> str:
    """It survives new spacing, a new order of keys, and 1.0 rewritten as 1."""
    import json
    import zlib

    try:
        text = json.dumps(content, allow_nan=False)
    except ValueError:
        raise InputError("it holds a number that is not finite") from None
    alike = json.loads(text, parse_int=_number, parse_float=_number)
    text = json.dumps(alike, sort_keys=True)
    return f"{zlib.crc32(text.encode()):08x}"


def _number(text: str) -> float:
    return float(text) + 0.0  # not every program keeps the sign of zero


def _content(result: Modes | Sweep) -> dict[str, Any]:
    guides: dict[int, tuple[int, Waveguide]] = {}

    def record(modes: Modes) -> dict[str, Any]:
        place, _ = guides.setdefault(id(modes.guide), (len(guides), modes.guide))
        return {"guide": place, **modes_record(modes)}

    if isinstance(result, Modes):
        body = {"kind": "modes", **record(result)}
    else:
        _check_size(*result.n_eff.shape)
        points = []
        for index, modes in enumerate(result.modes):
            point: dict[str, Any] = {"value": float(result.values[index])}
            if modes is None:
                point["failure"] = result.failures[index]
            else:
                ranks = result._ranks[index]
                point["branches"] = np.argsort(ranks)[len(ranks) - len(modes) :].tolist()
                point |= record(modes)
            points.append(point)
        body = {
            "kind": "sweep",
            "parameter": result.parameter,
            "doubtful": [{"from": low, "to": high} for low, high in result.doubtful],
            "points": points,
        }
    return {"guides": [guide_record(guide) for _, guide in guides.values()], **body}


def _restore(content: dict[str, Any]) -> Modes | Sweep:
    guides = [Waveguide.from_dict(guide) for guide in entries(content, "guides", dict)]

    def modes_of(record: dict[str, Any]) -> Modes:
        place = entry(record, "guide", int)
        if not 0 <= place < len(guides):
            raise InputError(f"there is no guide {place}")
        return restore_modes(record, guides[place])

    kind = entry(content, "kind", str)
    if kind == "modes":
        return modes_of(content)
    if kind != "sweep":
        raise InputError("kind must be 'modes' or 'sweep'")
    points = entries(content, "points", dict)
    if not points:
        raise InputError("points is empty")
    failures = {
        i: typed("failure", p["failure"], str) for i, p in enumerate(points) if "failure" in p
    }
    modes = [None if i in failures else modes_of(point) for i, point in enumerate(points)]
    rows = [[] if i in failures else entries(p, "branches", int) for i, p in enumerate(points)]
    used = set().union(*rows)
    if used != set(range(len(used))) or not all(
        len(row) == len(set(row)) == len(found or ())
        for row, found in zip(rows, modes, strict=True)
    ):
        raise InputError("branches must give each mode of a point a branch of its own")
    _check_size(len(points), len(used))
    ranks = np.full((len(points), len(used)), -1, np.intp)
    for index, row in enumerate(rows):
        ranks[index, row] = range(len(row))
    return Sweep(
        entry(content, "parameter", str),
        [entry(point, "value", float) for point in points],
        modes,
        ranks,
        failures,
        [
            (entry(d, "from", float), entry(d, "to", float))
            for d in entries(content, "doubtful", dict)
        ],
    )


def _check_size(points: int, branches: int) -> None:
    if points * branches > MAX_CELLS:
        raise InputError(
            f"{points} points times {branches} branches is past the limit of {MAX_CELLS} for a file"
        )
