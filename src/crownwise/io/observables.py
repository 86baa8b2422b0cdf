"""What can be measured and scored: each one's unit, its possible values, and its names in users' files."""

from dataclasses import dataclass
from typing import Literal

ENERGY, CARBON = "W m-2", "umol m-2 s-1"
#: The US Geological Survey's parameter code, which is in cubic feet a second.
USGS_DISCHARGE = r"(\d+|x)_00060(_00003)?"
#: AmeriFlux's qualifiers for a team's own version, and for a sensor's place.
_PLACE = r"(_pi)?(_\d+(_\d+_(\d+|a))?)?"


@dataclass(frozen=True)
class Observable:
    """`names` are patterns for tidied names, best first. No measurement is more precise than `least_error`."""

    kind: Literal["flux", "flow", "snow", "state", "soil", "date", "stand"]
    label: str
    unit: str
    bounds: tuple[float, float]
    least_error: float
    names: tuple[str, ...]
    #: The unit that a tower's file implies.
    tower_unit: str = ""


def _tower(stem: str) -> tuple[str, ...]:
    return f"{stem}_f_mds{_PLACE}", stem + _PLACE, f"{stem}(_pi)?_f{_PLACE}"


def _energy(label: str, *names: str, limit: float = 1500.0) -> Observable:
    return Observable("flux", label, ENERGY, (-limit, limit), 1.0, names, ENERGY)


def _carbon(label: str, *names: str) -> Observable:
    return Observable("flux", label, CARBON, (-200.0, 200.0), 0.1, names, CARBON)


def _date(label: str, *names: str) -> Observable:
    return Observable("date", label, "day of the year", (1.0, 550.0), 2.0, names)


#: By the name of the model's variable, where it has one.
OBSERVABLES = {
    "Qle": _energy("Latent heat", *_tower("le"), "qle", "latent_heat(_flux)?"),
    "Qh": _energy("Sensible heat", *_tower("h"), "qh", "sensible_heat(_flux)?"),
    "NEE": _carbon(
        "Net ecosystem exchange",
        *("nee_vut_ref", "nee_cut_ref", "nee" + _PLACE, "nee(_pi)?_f" + _PLACE, "fc" + _PLACE),
    ),
    "GPP": _carbon(
        "Gross primary production",
        *("gpp_nt_vut_ref", "gpp_nt_cut_ref", "gpp_dt_vut_ref", "gpp_dt_cut_ref", "gpp(_pi)?(_f)?" + _PLACE),
    ),
    "Rnet": _energy("Net radiation", *_tower("netrad"), "rnet", "net_radiation"),
    "SWup": _energy("Reflected shortwave", *_tower("sw_out"), "swup"),
    "LWup": _energy("Outgoing longwave", *_tower("lw_out"), "lwup"),
    "Streamflow": Observable(
        "flow",
        "Streamflow",
        "mm d-1",
        (0.0, 2e4),
        0.02,
        ("(stream_?)?flow", "discharge", "runoff", "q_?obs", "q", USGS_DISCHARGE),
    ),
    "SWE": Observable(
        "snow", "Snow water", "mm", (-20.0, 2e4), 2.0, ("swe", "snow_water(_equivalent)?", "wteq")
    ),
    "SnowDepth": Observable(
        "snow",
        "Snow depth",
        "m",
        (-0.1, 30.0),
        0.01,
        ("snow_?depth", "snwd", "hs", "d_snow" + _PLACE, "depth"),
        "cm",
    ),
    "Albedo": Observable("state", "Albedo", "1", (0.0, 1.0), 0.01, ("albedo", "alb" + _PLACE), "%"),
    "RadT": Observable(
        "state",
        "Surface temperature",
        "degC",
        (-90.0, 90.0),
        0.2,
        ("radt", "surface_temp(erature)?", "lst", "surface"),
    ),
    "LAI": Observable("state", "Leaf area index", "1", (0.0, 20.0), 0.1, ("lai", "leaf_area_index")),
    "SoilTemp": Observable(
        "soil",
        "Soil temperature",
        "degC",
        (-70.0, 80.0),
        0.2,
        (*_tower("ts"), "soil_?temp(erature)?", "t_?soil", "soil"),
        "degC",
    ),
    "SoilMoist": Observable(
        "soil",
        "Soil moisture",
        "m3 m-3",
        (0.0, 1.0),
        0.005,
        (*_tower("swc"), "soil_?moist(ure)?", "vwc", "sm", "theta"),
        "%",
    ),
    "LeafOut": _date("Leaf-out", "leaf_?(out|on)", "bud_?(burst|break)", "green_?up", "sos", "spring(_50)?"),
    "LeafFall": _date("Leaf fall", "leaf_?(fall|off)", "senescence", "eos", "autumn(_25)?"),
    "DiameterGrowth": Observable(
        "stand",
        "Diameter growth",
        "cm yr-1",
        (-2.0, 20.0),
        0.01,
        ("(diameter_?|dbh_)?(growth|increment)(_rate)?",),
    ),
    "Mortality": Observable("stand", "Mortality", "yr-1", (0.0, 5.0), 0.001, ("mortality(_rate)?",)),
    "Recruitment": Observable(
        "stand", "Recruits", "ha-1 yr-1", (0.0, 1e7), 0.5, ("recruits", "recruitment", "ingrowth")
    ),
    "StemDensity": Observable(
        "stand", "Stems", "ha-1", (0.0, 1e8), 0.5, ("stems", "trees", "(stem_?)?density")
    ),
}
CORRECTED = {
    "Qle": _energy("Latent heat", "le_corr", "qle_cor", limit=3000.0),
    "Qh": _energy("Sensible heat", "h_corr", "qh_cor", limit=3000.0),
}
#: Only the closure correction uses it. A plate in the soil does not measure the model's flux at the surface.
GROUND_HEAT = _energy("Ground heat", *_tower("g"), "qg")
#: The columns that say which trees a row is of.
TREE_COLUMNS = ("group", "dbh_min", "dbh_max", "tag")


def of_kind(*kinds: str) -> dict[str, Observable]:
    return {name: observable for name, observable in OBSERVABLES.items() if observable.kind in kinds}
