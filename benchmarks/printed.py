"""The values printed by Delimaris, Kolezas, Rockstuhl and Zouros in "Modal Analysis of Gyrotropic
Waveguides", as text, so that their last digit is known."""

from decimal import Decimal
from typing import NamedTuple


class CircularRow(NamedTuple):
    case: str
    m: int
    eie: str  # the paper's CEM column is the same throughout
    svm: str
    comsol: str


class GeneralRow(NamedTuple):
    eie: str
    cem: str
    comsol: str


# Table 2 reverses eps_a at m = 1, which is the same as m = -1.
CIRCULAR = [
    CircularRow("table1", 2, "1.55187", "1.55187", "1.55186"),
    CircularRow("table1", 0, "1.55742", "1.55742", "1.55740"),
    CircularRow("table1", 0, "1.57022", "1.57022", "1.57021"),
    CircularRow("table1", 1, "1.69937", "1.69937", "1.69937"),
    CircularRow("table2_eps_a_0.001", 1, "1.009479", "1.009479", "1.009478"),
    CircularRow("table2_eps_a_0.001", -1, "1.009321", "1.009322", "1.009321"),
    CircularRow("table2_eps_a_0.1", 1, "1.018689", "1.018689", "1.018689"),
    CircularRow("table2_eps_a_0.1", -1, "1.003161", "1.003161", "1.003154"),
    CircularRow("table2_eps_a_0.2", 1, "1.030298", "1.030298", "1.030298"),
    CircularRow("table2_eps_a_0.2", -1, "1.000388", "1.000388", "1.000307"),
    CircularRow("table3", -2, "1.58179", "1.58179", "1.58145"),
    CircularRow("table3", 4, "1.69097", "1.69097", "1.69059"),
    CircularRow("table3", 1, "2.04562", "2.04562", "2.04515"),
    CircularRow("table3", -1, "2.18439", "2.18439", "2.18413"),
    CircularRow("table3", 3, "2.24007", "2.24007", "2.23990"),
    CircularRow("table4", 1, "1.90586", "1.90586", "1.90687"),
    CircularRow("table4", -1, "2.05758", "2.05758", "2.05818"),
    CircularRow("table4", 3, "2.13972", "2.13972", "2.14091"),
    CircularRow(
        "table9", 1, "2.97446 + 0.00085883i", "2.97447 + 0.00085884i", "2.97442 + 0.00085883i"
    ),
    CircularRow(
        "table9", -1, "2.93819 + 0.00071097i", "2.93818 + 0.00071097i", "2.93815 + 0.00071096i"
    ),
    CircularRow(
        "table9", 0, "1.98134 + 0.00062067i", "1.98134 + 0.00062068i", "1.98129 + 0.00062066i"
    ),
]

GENERAL = {
    "table5_gyroelectric": [
        GeneralRow("1.71274", "1.70068", "1.70052"),
        GeneralRow("1.96690", "1.96856", "1.96812"),
        GeneralRow("2.04585", "2.09575", "2.09556"),
    ],
    "table5_gyromagnetic": [
        GeneralRow("1.47442", "1.46538", "1.46526"),
        GeneralRow("1.49180", "1.49682", "1.49680"),
        GeneralRow("1.51392", "1.52560", "1.52548"),
        GeneralRow("1.67537", "1.67867", "1.67848"),
        GeneralRow("1.73011", "1.72987", "1.72983"),
        GeneralRow("1.75637", "1.76510", "1.76498"),
        GeneralRow("1.95764", "1.95471", "1.95470"),
    ],
    "table6_gyroelectric": [
        GeneralRow("1.45277", "1.45513", "1.45510"),
        GeneralRow("1.46049", "1.46369", "1.46376"),
        GeneralRow("1.50252", "1.50689", "1.50685"),
        GeneralRow("1.58370", "1.58504", "1.58497"),
        GeneralRow("1.74155", "1.74537", "1.74538"),
        GeneralRow("1.82556", "1.83228", "1.83227"),
    ],
    "table6_gyromagnetic": [
        GeneralRow("1.43335", "1.43367", "1.43360"),
        GeneralRow("1.44032", "1.44313", "1.44327"),
        GeneralRow("1.47262", "1.47400", "1.47387"),
        GeneralRow("1.62124", "1.62214", "1.62199"),
        GeneralRow("1.73232", "1.74239", "1.74251"),
        GeneralRow("1.80685", "1.82475", "1.82483"),
    ],
    "table7_gyroelectric": [
        GeneralRow("1.41988", "1.41922", "1.41923"),
        GeneralRow("1.53758", "1.53757", "1.53750"),
    ],
    "table7_gyromagnetic": [
        GeneralRow("1.41911", "1.41841", "1.41843"),
        GeneralRow("1.53220", "1.53566", "1.53569"),
    ],
}

# Table 8, for one mode to five decimals: CPU seconds and GB.
COSTS = {
    "table5_gyroelectric": {"eie": (119, 0.28), "cem": (70, 0.33), "comsol": (332, 22.5)},
    "table6_gyroelectric": {"eie": (85, 0.28), "cem": (63, 0.33), "comsol": (333, 22.9)},
    "table7_gyroelectric": {"eie": (76, 0.28), "cem": (48, 0.33), "comsol": (49, 4.8)},
}


def parts(text: str) -> list[Decimal]:
    """The real part and, where it is printed, the imaginary part."""
    return [Decimal(part) for part in text.removesuffix("i").split(" + ")]


def value(text: str) -> complex:
    return complex(*map(float, parts(text)))


def last_digits_off(text: str, n_eff: complex) -> float:
    """The distance from a printed value in units of its last digit."""
    pairs = zip(parts(text), (n_eff.real, n_eff.imag), strict=False)
    return max(
        abs(float(part) - ours) / 10.0 ** int(part.as_tuple().exponent) for part, ours in pairs
    )
