"""Finds the compiled kernel, also when Python starts inside an uncompiled clone."""

import sys
from importlib.machinery import PathFinder
from pathlib import Path


def _compiled_folder() -> Path:
    own = Path(__file__).parent
    for folder in (own, *(Path(entry, "gwcore") for entry in sys.path)):
        if PathFinder.find_spec("_kernel", [str(folder)]) is not None:
            return folder
    raise ImportError(f"gwcore's kernel is not compiled: run 'pip install .' in {own.parent}")


COMPILED_FOLDER = _compiled_folder()
if str(COMPILED_FOLDER) not in sys.modules["gwcore"].__path__:
    sys.modules["gwcore"].__path__.append(str(COMPILED_FOLDER))

import gwcore._kernel as kernel  # noqa: E402  (needs the path above)

__all__ = ["COMPILED_FOLDER", "kernel"]
