"""The fluxes that are scored, with their units and their names in tower files."""

from dataclasses import dataclass

from crownwise.errors import InputError
from crownwise.io.tables.units import conversion
from crownwise.state.parameters.constants import CARBON_MOLAR_MASS, CO2_MOLAR_MASS

ENERGY, CARBON = "W m-2", "umol m-2 s-1"
#: AmeriFlux's qualifiers for a team's own version, and for a sensor's place.
_PLACE = r"(_pi)?(_\d+(_\d+_(\d+|a))?)?"


@dataclass(frozen=True)
class Flux:
    """`names` are patterns for tidied names, best first. No real value is further from zero than `limit`."""

    label: str
    unit: str
    limit: float
    names: tuple[str, ...]


def _energy(label: str, tower: str, *alma: str) -> Flux:
    return Flux(label, ENERGY, 1500.0, (f"{tower}_f_mds", tower + _PLACE, f"{tower}(_pi)?_f{_PLACE}", *alma))


#: By the name of the model's variable.
FLUXES = {
    "Qle": _energy("Latent heat", "le", "qle"),
    "Qh": _energy("Sensible heat", "h", "qh"),
    "NEE": Flux(
        "Net ecosystem exchange",
        CARBON,
        200.0,
        ("nee_vut_ref", "nee_cut_ref", "nee" + _PLACE, "nee(_pi)?_f" + _PLACE, "fc" + _PLACE),
    ),
    "GPP": Flux(
        "Gross primary production",
        CARBON,
        200.0,
        ("gpp_nt_vut_ref", "gpp_nt_cut_ref", "gpp_dt_vut_ref", "gpp_dt_cut_ref", "gpp(_pi)?(_f)?" + _PLACE),
    ),
    "Rnet": _energy("Net radiation", "netrad", "rnet"),
    "SWup": _energy("Reflected shortwave", "sw_out", "swup"),
    "LWup": _energy("Outgoing longwave", "lw_out", "lwup"),
}
CORRECTED = {
    "Qle": Flux("Latent heat", ENERGY, 3000.0, ("le_corr", "qle_cor")),
    "Qh": Flux("Sensible heat", ENERGY, 3000.0, ("h_corr", "qh_cor")),
}
#: Only the closure correction uses it. A plate in the soil does not measure the model's flux at the surface.
GROUND_HEAT = _energy("Ground heat", "g", "qg")


def scale_to(flux: Flux, unit: str, what: str) -> float:
    """The factor from a file's unit to the flux's. A mass is of carbon, unless the unit says CO2."""
    molar_mass = CO2_MOLAR_MASS if "co2" in unit.lower().replace("₂", "2") else CARBON_MOLAR_MASS
    targets = {flux.unit: 1.0} | ({"kg m-2 s-1": 1e6 / molar_mass} if flux.unit == CARBON else {})
    found = conversion(unit, *targets)
    if found is None:
        raise InputError(f"{what} is in {unit!r}, which cannot be converted. Give it in {flux.unit}")
    return found[1] * list(targets.values())[found[0]]
