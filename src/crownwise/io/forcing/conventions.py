"""What each format calls its variables, and the units that it implies where the file gives none."""

import re
from collections.abc import Collection
from dataclasses import dataclass

#: For each quantity, patterns for its tidied name, best first, each with its implied unit.
Vocabulary = dict[str, tuple[tuple[str, str], ...]]


@dataclass(frozen=True)
class Convention:
    name: str
    vocabulary: Vocabulary
    in_utc: bool = True

    def candidates(self, quantity: str, names: Collection[str]) -> list[tuple[str, str]]:
        """The names that could hold a quantity, best first, each with its implied unit."""
        matches = [
            (_rank(name, preference), name, unit)
            for preference, (pattern, unit) in enumerate(self.vocabulary.get(quantity, ()))
            for name in names
            if re.fullmatch(pattern, name)
        ]
        return [(name, unit) for _, name, unit in sorted(matches, key=lambda match: match[0])]

    def score(self, names: Collection[str]) -> int:
        return sum(bool(self.candidates(quantity, names)) for quantity in self.vocabulary)


def _rank(name: str, preference: int) -> tuple[int, ...]:
    """A sensor's height counts for more than whether its gaps are filled, and a reanalysis comes last.

    AmeriFlux's suffix is _horizontal_vertical_replicate, or a layer alone, and vertical position 1 is the highest.
    """
    horizontal, vertical, replicate = 1, 1, 0
    if place := re.search(r"_(\d+)_(\d+)_(\d+|a)$", name):
        horizontal, vertical, replicate = (0 if part == "a" else int(part) for part in place.groups())
    elif layer := re.search(r"_(\d+)$", name):
        vertical, replicate = int(layer[1]), 1
    return "_era" in name, vertical, horizontal, preference, replicate


def _tower(stem: str, unit: str) -> tuple[tuple[str, str], ...]:
    position = r"(_\d+(_\d+_(\d+|a))?)?"
    return tuple((f"{stem}{product}{position}", unit) for product in ("(_pi)?_f", "_f_mds", "(_pi)?", "_era"))


def _named(**patterns: str) -> Vocabulary:
    """Each is `name|name`, followed by ` [unit]` where the format implies one."""
    parts = {quantity: text.partition(" [") for quantity, text in patterns.items()}
    return {
        quantity: tuple((name, unit[:-1]) for name in names.split("|"))
        for quantity, (names, _, unit) in parts.items()
    }


TOWER = Convention(
    "FLUXNET, ICOS or AmeriFlux",
    {
        "temperature": _tower("ta", "degC"),
        "shortwave": _tower("sw_in", "W m-2"),
        "ppfd": _tower("ppfd_in", "umol m-2 s-1"),
        "longwave": _tower("lw_in", "W m-2"),
        "pressure": _tower("pa", "kPa"),
        "vpd": _tower("vpd", "hPa"),
        "relative_humidity": _tower("rh", "%"),
        "vapour_mole_fraction": _tower("h2o", "mmol mol-1"),
        "wind": _tower("ws", "m s-1"),
        "precipitation": _tower("p", "mm"),
        "rain": _tower("p_rain", "mm"),
        "snow": _tower("p_snow", "mm"),
        "co2": _tower("co2", "ppm"),
    },
    in_utc=False,
)
ALMA = Convention(
    "ALMA or PLUMBER2",
    _named(
        temperature="tair",
        shortwave="swdown",
        longwave="lwdown",
        pressure="psurf",
        specific_humidity="qair",
        relative_humidity="rh",
        vpd="vpd",
        wind="wind",
        wind_x="wind_e",
        wind_y="wind_n",
        precipitation="precip",
        rain="rainf",
        snow="snowf",
        co2="co2air",
    ),
)
CLM = Convention(
    "CLM datm",
    _named(
        temperature="tbot",
        shortwave="fsds",
        longwave="flds",
        pressure="psrf",
        specific_humidity="qbot|shum",
        relative_humidity="rh",
        dew_point="tdew",
        wind="wind",
        precipitation="prectmms [mm s-1]",
    ),
)
ERA5 = Convention(
    "ERA5",
    _named(
        temperature="t2m|2t|var_2t [K]",
        pressure="sp [Pa]",
        dew_point="d2m|2d|var_2d [K]",
        wind="si10 [m s-1]",
        wind_x="u10|10u [m s-1]",
        wind_y="v10|10v [m s-1]",
    )
    | {
        "shortwave": (("ssrd", "J m-2"), ("msdwswrf|avg_sdswrf", "W m-2")),
        "longwave": (("strd", "J m-2"), ("msdwlwrf|avg_sdlwrf", "W m-2")),
        "precipitation": (("tp", "m"), ("mtpr|avg_tprate", "kg m-2 s-1")),
    },
)
#: ERA5's sums over the hour before the stamp, and its values at the stamp itself.
ERA5_SUMS = ("ssrd", "strd", "tp")
ERA5_INSTANTS = ("temperature", "pressure", "dew_point", "wind", "wind_x", "wind_y")
AORC = Convention(
    "NextGen AORC",
    _named(
        temperature="tmp_2maboveground|t2d [K]",
        shortwave="dswrf_surface|swdown [W m-2]",
        longwave="dlwrf_surface|lwdown [W m-2]",
        pressure="pres_surface|psfc [Pa]",
        specific_humidity="spfh_2maboveground|q2d [kg kg-1]",
        wind_x="ugrd_10maboveground|u2d [m s-1]",
        wind_y="vgrd_10maboveground|v2d [m s-1]",
    )
    | {"precipitation": (("apcp_surface", "kg m-2"), ("precip_rate", "mm s-1"), ("rainrate", "mm s-1"))},
)
CF = Convention(
    "CF or PEcAn",
    _named(
        temperature="air_temperature|tas",
        min_temperature="air_temperature_min|tasmin",
        max_temperature="air_temperature_max|tasmax",
        shortwave="surface_downwelling_shortwave_flux_in_air|rsds",
        ppfd="surface_downwelling_photosynthetic_photon_flux_in_air",
        longwave="surface_downwelling_longwave_flux_in_air|rlds",
        pressure="surface_air_pressure|air_pressure|ps",
        specific_humidity="specific_humidity|huss",
        relative_humidity="relative_humidity|hurs",
        vpd="water_vapor_saturation_deficit(_in_air)?",
        dew_point="dew_point_temperature|tdps",
        mixing_ratio="humidity_mixing_ratio",
        vapour_pressure="water_vapor_partial_pressure_in_air",
        wind="wind_speed|sfcwind",
        wind_x="eastward_wind|uas",
        wind_y="northward_wind|vas",
        precipitation="precipitation_flux|precipitation_amount|lwe_precipitation_rate|pr",
        rain="rainfall_flux",
        snow="snowfall_flux",
        co2="mole_fraction_of_carbon_dioxide_in_air",
    ),
)
#: Everyday names, which imply no unit.
PLAIN = Convention(
    "a table",
    _named(
        temperature="(air[ _]?)?temp(erature)?|t_?air|ta",
        min_temperature="t_?min|min[ _]?temp(erature)?",
        max_temperature="t_?max|max[ _]?temp(erature)?",
        shortwave="shortwave|sw_?in|sw_?down|rg|srad|solar[ _]?radiation|global[ _]?radiation|radiation",
        day_length="dayl",
        ppfd="ppfd(_in)?|par",
        longwave="longwave|lw_?in|lw_?down",
        pressure="(air[ _]?)?pressure|psurf|pa",
        specific_humidity="specific[ _]?humidity|qair",
        relative_humidity="(mean)?relative[ _]?humidity|rh",
        min_relative_humidity="min[ _]?relative[ _]?humidity|rh_?min",
        max_relative_humidity="max[ _]?relative[ _]?humidity|rh_?max",
        vpd="vpd",
        vapour_pressure="vapou?r[ _]?pressure|vp",
        dew_point="dew[ _]?point|tdew",
        wind="wind([ _]?speed)?|ws",
        precipitation="precip(itation)?|prcp|p",
        rain="rain|rainfall|rainf",
        snow="snowfall|snowf",
        co2="co2(air)?",
    ),
    in_utc=False,
)

NETCDF_CONVENTIONS = (ALMA, CLM, ERA5, AORC, CF, TOWER, PLAIN)

TIME_NAMES = _named(
    time_start="timestamp_start|time_?start|start_?time",
    time_end="timestamp_end|time_?end|end_?time",
    time="timestamp|date[ _/]?time(_?utc)?|valid_time|time(_?utc)?",
    date="dates?",
    year="year|yr",
    month="month|mon",
    day="day",
    day_of_year="doy|yday|day_of_year",
    hour="hours?|hr",
    minute="minutes?|min",
)
TIMES = Convention("times", TIME_NAMES)


def table_convention(names: list[str]) -> Convention:
    """A tower's units are implied only beside its own time stamps, since anyone may call a column TA."""
    stamped = {"timestamp_start", "timestamp_end"} & set(names) or (
        "timestamp" in names and any(name.endswith("_f") for name in names)
    )
    return max(
        [TOWER] * bool(stamped) + [PLAIN, AORC, ERA5, CLM, CF], key=lambda convention: convention.score(names)
    )
