"""Modes of open and closed waveguides, with gyrotropic and anisotropic media."""

import importlib as _importlib
import typing as _typing

from gwcore._base.c_library import get_include, get_library_dir
from gwcore._base.errors import (
    AccuracyWarning,
    ConvergenceError,
    CutOffError,
    InputError,
    InputWarning,
)
from gwcore._base.units import SPEED_OF_LIGHT
from gwcore._base.version import __version__ as __version__
from gwcore._geometry.arc_polygon import ArcPolygon
from gwcore._geometry.shapes import (
    Circle,
    Ellipse,
    Fourier,
    Polar,
    Polygon,
    Rectangle,
    RoundedSquare,
    RoundedTriangle,
    Shape,
    Spline,
)
from gwcore._geometry.trapezoid import Trapezoid
from gwcore._guide.lattice import hexagonal_lattice
from gwcore._guide.parts import Layer, Region
from gwcore._guide.waveguide import Waveguide
from gwcore._media.anisotropic import Anisotropic
from gwcore._media.graded import Graded
from gwcore._media.gyrotropic import Ferrite, MagnetoOptic, Plasma
from gwcore._media.materials import Dispersive, Material, Medium
from gwcore._media.optical import OpticalConstants, Sellmeier
from gwcore._media.walls import PEC, PMC, Conductor
from gwcore._problem.matrix import assemble, logdet
from gwcore._results.loading import load
from gwcore._results.mode import Mode
from gwcore._results.modes import Modes
from gwcore._results.sweep import Sweep
from gwcore._solver.sensitivities import sensitivities
from gwcore._solver.solve import solve
from gwcore._solver.sweep import sweep

if _typing.TYPE_CHECKING:
    from gwcore._files.dxf import read_dxf
    from gwcore._files.gds import read_gds
    from gwcore._files.guide_files import GuideFile, read_guide
    from gwcore._files.optical_constants import read_optical_constants
    from gwcore._files.outlines import read_points
    from gwcore._files.shapely_regions import from_shapely
else:
    # The readers would take a quarter of the import's time, so each comes at its first use.
    _READERS = {
        "GuideFile": "guide_files",
        "from_shapely": "shapely_regions",
        "read_dxf": "dxf",
        "read_gds": "gds",
        "read_guide": "guide_files",
        "read_optical_constants": "optical_constants",
        "read_points": "outlines",
    }

    def __getattr__(name: str) -> object:
        if name not in _READERS:
            raise AttributeError(f"module 'gwcore' has no attribute {name!r}")
        return getattr(_importlib.import_module(f"gwcore._files.{_READERS[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_READERS})


__all__ = [
    "PEC",
    "PMC",
    "SPEED_OF_LIGHT",
    "AccuracyWarning",
    "Anisotropic",
    "ArcPolygon",
    "Circle",
    "Conductor",
    "ConvergenceError",
    "CutOffError",
    "Dispersive",
    "Ellipse",
    "Ferrite",
    "Fourier",
    "Graded",
    "GuideFile",
    "InputError",
    "InputWarning",
    "Layer",
    "MagnetoOptic",
    "Material",
    "Medium",
    "Mode",
    "Modes",
    "OpticalConstants",
    "Plasma",
    "Polar",
    "Polygon",
    "Rectangle",
    "Region",
    "RoundedSquare",
    "RoundedTriangle",
    "Sellmeier",
    "Shape",
    "Spline",
    "Sweep",
    "Trapezoid",
    "Waveguide",
    "assemble",
    "from_shapely",
    "get_include",
    "get_library_dir",
    "hexagonal_lattice",
    "load",
    "logdet",
    "read_dxf",
    "read_gds",
    "read_guide",
    "read_optical_constants",
    "read_points",
    "sensitivities",
    "solve",
    "sweep",
]
