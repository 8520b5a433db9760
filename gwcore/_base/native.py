"""Finds the compiled kernel, also when Python starts inside an uncompiled clone."""

import os
import sys
from importlib.machinery import PathFinder

# NumPy loads first. On Linux a kernel built with libc++ would otherwise bring its own unwinder in
# ahead of GCC's, and another package's first C++ exception would crash the process.
import numpy  # noqa: F401


def _compiled_folder() -> str:
    own = os.path.dirname(os.path.dirname(__file__))
    for folder in (own, *(os.path.join(entry, "gwcore") for entry in sys.path)):
        if PathFinder.find_spec("_kernel", [folder]) is not None:
            return folder
    clone = os.path.dirname(own)
    raise ImportError(f"gwcore's kernel is not compiled: run 'pip install .' in {clone}")


COMPILED_FOLDER = _compiled_folder()
if COMPILED_FOLDER not in sys.modules["gwcore"].__path__:
    sys.modules["gwcore"].__path__.append(COMPILED_FOLDER)

import gwcore._kernel as kernel  # noqa: E402  (needs the path above)

__all__ = ["COMPILED_FOLDER", "kernel"]
