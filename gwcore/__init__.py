"""Modes of open waveguides with gyrotropic cores."""

from gwcore._branches import Sweep
from gwcore._embedding import get_include, get_library_dir
from gwcore._errors import AccuracyWarning, ConvergenceError, InputError
from gwcore._guide import Region, Waveguide
from gwcore._guide_files import GuideFile, read_guide
from gwcore._gyrotropic import Ferrite, MagnetoOptic, Plasma
from gwcore._index_files import read_optical_constants
from gwcore._materials import Dispersive, Material, Medium
from gwcore._matrix import assemble, logdet
from gwcore._mode import Mode
from gwcore._modes import Modes
from gwcore._optical import OpticalConstants, Sellmeier
from gwcore._outlines import read_points
from gwcore._result_files import load
from gwcore._shapely import from_shapely
from gwcore._shapes import (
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
from gwcore._solve import solve
from gwcore._sweep import sweep
from gwcore._units import SPEED_OF_LIGHT

__version__ = "0.1.0"

__all__ = [
    "SPEED_OF_LIGHT",
    "AccuracyWarning",
    "Circle",
    "ConvergenceError",
    "Dispersive",
    "Ellipse",
    "Ferrite",
    "Fourier",
    "GuideFile",
    "InputError",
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
    "Waveguide",
    "assemble",
    "from_shapely",
    "get_include",
    "get_library_dir",
    "load",
    "logdet",
    "read_guide",
    "read_optical_constants",
    "read_points",
    "solve",
    "sweep",
]
