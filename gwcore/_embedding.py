"""Where an installed gwcore keeps its C header and library."""

from gwcore._native import COMPILED_FOLDER


def get_include() -> str:
    """The folder that holds `gwcore.h`, for a compiler's include path."""
    return _installed_folder("include")


def get_library_dir() -> str:
    """The folder that holds the shared library `gwcore`, for the linker's and the run-time path.

    Its subfolders `pkgconfig` and `cmake` serve pkg-config and CMake's `find_package`.
    """
    return _installed_folder("lib")


def _installed_folder(name: str) -> str:
    folder = COMPILED_FOLDER.absolute() / name
    if not folder.is_dir():
        raise FileNotFoundError(f"{folder} is missing: install gwcore with pip to get its C files")
    return str(folder)
