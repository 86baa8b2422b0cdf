"""The runs that the figures share. Each is made once in a process."""

import functools

import numpy as np
from validation.paper.stands import cached, grow, one_species, red_maples, three_species

from crownwise.analysis.invasion.experiment import invade_pairwise, invade_resident
from crownwise.io.config.load import load_config
from crownwise.state.parameters.processes import Parameters

HYPOTHESES = {
    "H0": {},
    "H1": {"large_trees": "h1"},
    "H2": {"large_trees": "h2"},
    "H3": {"crown_sorting": "h3"},
}
CO2_LEVELS = (280, 560)
POLYCULTURE_RATIOS = (0.5, 0.6, 0.7, 0.8, 0.9)
INVASION_RATIOS = (0.5, 0.7, 0.9, 1.1, 1.3)
WIDE_RATIOS, RAIN_FACTORS = (0.5, 0.7, 0.9, 1.15, 1.5), (1, 0.7, 0.45)
#: Alone, and then with invaders.
INVASION_YEARS = (400, 240)


@functools.cache
def sugar_maple(hypothesis="H0", years=1000):
    return cached(f"{hypothesis}_{years}", lambda: grow(one_species(**HYPOTHESES[hypothesis]), years))


@functools.cache
def cheap_leaves():
    """Sugar maple with crownwise's own leaf respiration."""
    config = one_species()
    config["vegetation"]["parameters"] = {}
    return cached("cheap_leaves", lambda: grow(config, 210))


@functools.cache
def succession(years=1000):
    return cached(f"three_species_{years}", lambda: grow(three_species(), years))


@functools.cache
def other_succession(change):
    """Table C4's stand with crownwise's own leaf respiration, or with no sugar maple but one sapling a hectare."""
    config = three_species()
    vegetation = config["vegetation"]
    if change == "respiration":
        for parameters in vegetation["parameters"].values():
            del parameters["leaf_respiration"]
    else:
        others = [cohort for cohort in vegetation["cohorts"] if cohort["pft"] != "sugar_maple"]
        vegetation["cohorts"] = [*others, {"pft": "sugar_maple", "dbh_cm": 5, "stems_per_ha": 1}]
    return cached(f"three_species_{change}", lambda: grow(config, 1000))


@functools.cache
def polyculture(co2):
    return cached(f"polyculture_{co2}", lambda: grow(red_maples(POLYCULTURE_RATIOS, co2), 500))


@functools.cache
def invasions(co2):
    config = load_config(red_maples([0.8], co2))
    return cached(
        f"invasions_{co2}",
        lambda: invade_pairwise(config, "root_to_leaf_area", INVASION_RATIOS, *INVASION_YEARS),
    )


@functools.cache
def regrouped_invasions():
    """The invaders of 0.9 at 280 ppm, with cohorts that are a third coarser."""
    config = red_maples([0.8], 280)
    config["physics"]["parameters"] |= {
        "fusion_tolerance": 4 / 3 * Parameters.fields["fusion_tolerance"].value
    }
    asked = load_config(config), "ratio_0.8", "root_to_leaf_area", INVASION_RATIOS, INVASION_RATIOS.index(0.9)
    return cached("regrouped", lambda: invade_resident(*asked, *INVASION_YEARS).drop_attrs())


def _water_use(run, years):
    """Day by day. A canopy crown is short of water if it transpires all that its roots supply at 14:00."""
    model, days = run.model, []
    patch, leaves = model.patches[0, 0], model._works["leaves"][0]
    for _ in range(round(365.25 * years)):
        run.advance(14)
        crowns = patch["cohorts"]["density"] * patch["crowns"]["area"] * (patch["cohorts"]["layer"] == 0)
        short = np.average(leaves["transpiration"] >= 0.999 * leaves["supply"], weights=crowns)
        in_season, morning = patch["populations"]["in_season"][0], model.cells["this_call"][0].copy()
        run.advance(10)
        gpp, transpiration, evaporation, runoff, drainage = (
            3600 * (morning[name] + model.cells["this_call"][name][0])
            for name in ("gpp", "transpiration", "evaporation", "runoff", "drainage")
        )
        other = evaporation - transpiration + runoff + drainage
        days.append(
            (in_season, short, gpp, transpiration, other, patch["soil"]["water"][: model.soil_layers].sum())
        )
    season, short, gpp, transpiration, other, soil = np.transpose(days)
    return {
        "wet_share": 1 - np.average(short, weights=season),
        "dry_efficiency": 1000 * (season * short) @ gpp / ((season * short) @ transpiration),
        "late_transpiration": transpiration.sum() / years,
        "late_other_losses": other.sum() / years,
        "soil_water": np.average(soil, weights=season),
    }


@functools.cache
def water_use(co2, years=440, measured_years=60):
    return cached(
        f"water_{co2}_{years}_{measured_years}",
        lambda: grow(red_maples([0.7], co2), years, lambda run: _water_use(run, measured_years)),
    )


@functools.cache
def drier_polyculture(co2, rain):
    config = red_maples(WIDE_RATIOS, co2)
    config["forcing"]["scenario"] = {"precipitation_factor": rain}
    return cached(f"drier_{co2}_{rain}", lambda: grow(config, 200, lambda run: _water_use(run, 15)))


#: All that the page needs, the longest first.
EVERY = (
    *((invasions, co2) for co2 in CO2_LEVELS),
    (regrouped_invasions,),
    (succession,),
    *((other_succession, change) for change in ("respiration", "rare_maple")),
    *((sugar_maple, name) for name in HYPOTHESES),
    *((run, co2) for run in (polyculture, water_use) for co2 in CO2_LEVELS),
    *((drier_polyculture, co2, rain) for co2 in CO2_LEVELS for rain in RAIN_FACTORS),
    (cheap_leaves,),
)
