"""Open-grown trees of each type in July, against measured ones of the same diameter: the median of model over
measured.

The baseline is a power law of diameter, fitted to the other groups' trees. For wood density it is the median of all species.
A `mature` stand is compared with the yield tables' stands of its height. Those have just been thinned, so it may
be a third denser.
"""

from functools import partial

import numpy as np
from support import SITE
from validation.scorecard.cases import Case, Row, near, table
from validation.scorecard.stands import cohorts_of, trait

TITLE = "Allometry and wood"
CREDIT = (
    "BAAD (Falster et al. 2015); USDA FIA; the Global Wood Density Database (Zanne et al. 2009); Rüger et al. 2020; "
    "Albert et al. 2021"
)
#: Each type's trees in BAAD.
GROUPS = {
    "temperate_deciduous": "plant_type == 'DA' and vegetation == 'TempF'",
    "temperate_oak": "plant_type == 'DA' and genus == 'Quercus'",
    "temperate_conifer": "plant_type == 'EG' and vegetation == 'TempF'",
    "pine": "genus == 'Pinus'",
    "spruce": "genus in ['Picea', 'Abies']",
    "boreal_conifer": "plant_type == 'EG' and vegetation == 'BorF'",
    "larch": "genus == 'Larix'",
    "evergreen_oak": "plant_type == 'EA' and genus in ['Quercus', 'Castanopsis', 'Cyclobalanopsis', 'Lithocarpus']",
    "eucalypt": "genus == 'Eucalyptus'",
    "tropical_mid": "plant_type == 'EA' and vegetation == 'TropRF'",
}
SIZES = {
    "Height": "height_m",
    "Crown area": "crown_area_m2",
    "Leaf mass": "leaf_dry_kg",
    "Mass above the ground": "aboveground_dry_kg",
}
SPECIES = {
    "sugar_maple": "Acer saccharum",
    "red_maple": "Acer rubrum",
    "trembling_aspen": "Populus tremuloides",
}
GUILDS = {"tropical_early": "fast", "tropical_mid": "intermediate", "tropical_late": "slow"}
YIELD_TABLES = {
    "temperate_deciduous": "beech",
    "temperate_oak": "oak",
    "temperate_conifer": "spruce",
    "spruce": "spruce",
    "pine": "pine",
}
MATURE_HEIGHT = 26
DIAMETERS, FEWEST = (1, 2, 4, 8, 16, 32, 64, 128), 30
DENSITY = "Wood density, kg C m⁻³"


def one_day(pfts):
    cohorts = [{"pft": pft, "dbh_cm": dbh, "stems_per_ha": 1} for pft in pfts for dbh in DIAMETERS]
    return {
        "site": SITE,
        "time": {"start": "2001-07-15", "end": "2001-07-16"},
        "vegetation": {"pfts": list(pfts), "cohorts": cohorts},
        "output": {"cohorts": True},
    }


def measured(pft):
    """For each size that enough trees have: its measure and column, those trees, and those of the other groups."""
    trees = table("forests", "baad_trees.csv")
    own = trees.assign(genus=trees.species.str.split().str[0]).eval(GROUPS[pft])
    for label, column in SIZES.items():
        if (own & (trees[column] > 0)).sum() >= FEWEST:
            yield f"{label}, ratio", column, *(trees[rows & (trees[column] > 0)] for rows in (own, ~own))


def size_rows(pft, directory):
    model = cohorts_of(directory).sort_values("dbh")
    sizes = dict(
        zip(
            SIZES.values(),
            (model.height, model.crownarea, 2 * model.leaf, 2 * (model.wood + model.leaf)),
            strict=True,
        )
    )
    rows = []
    for measure, column, trees, _ in measured(pft):
        found = np.exp(np.interp(np.log(trees.dbh_cm), np.log(model.dbh), np.log(sizes[column])))
        rows.append(Row(f"`{pft}`", measure, np.median(found / trees[column]), 1, 0.03, fitted=True))
    return rows


def density_rows(directory):
    woods, island = table("forests", "wood_density.csv"), table("forests", "bci_species_by_crown_layer.csv")
    seen = [
        woods.carbon_kg_per_m3[woods.genus + " " + woods.species == name].mean() for name in SPECIES.values()
    ]
    seen += [500 * island.dry_wood_g_per_cm3[island.guild == guild].median() for guild in GUILDS.values()]
    found = zip([*SPECIES, *GUILDS], trait(directory, "wood_density"), seen, strict=True)
    return [near(f"`{pft}`", DENSITY, value, own, fitted=pft in GUILDS) for pft, value, own in found]


def mature_config(pft):
    return one_day([pft]) | {"vegetation": {"pfts": [pft], "mature": {"canopy_height": MATURE_HEIGHT}}}


def mature_rows(pft, directory):
    trees, tables = cohorts_of(directory), table("forests", "yield_tables.csv")
    alike = tables[(tables.species == YIELD_TABLES[pft]) & ((tables.mean_height_m - MATURE_HEIGHT).abs() < 2)]
    seen = alike.filter(like="basal_area").iloc[:, 0].mean()
    measure = f"Basal area of a mature stand of {MATURE_HEIGHT} m, m² ha⁻¹"
    found = trees.density @ trees.basal_area
    return [
        near(
            f"`{pft}`",
            measure,
            found,
            seen,
            (0.8 * seen, 1.35 * seen),
            fitted=pft in ("temperate_conifer", "spruce", "pine"),
        )
    ]


def cases():
    stands = {f"mature_{pft}": Case([mature_config(pft)], partial(mature_rows, pft)) for pft in YIELD_TABLES}
    sizes = {pft: Case([one_day([pft])], partial(size_rows, pft)) for pft in GROUPS}
    return sizes | stands | {"wood": Case([one_day([*SPECIES, *GUILDS])], density_rows)}


def pooled(rows):
    return []


def baselines():
    found = {
        (f"`{pft}`", DENSITY): table("forests", "wood_density.csv").carbon_kg_per_m3.median()
        for pft in (*SPECIES, *GUILDS)
    }
    for pft in GROUPS:
        for measure, column, trees, others in measured(pft):
            law = np.polyfit(np.log(others.dbh_cm), np.log(others[column]), 1)
            found[f"`{pft}`", measure] = np.median(
                np.exp(np.polyval(law, np.log(trees.dbh_cm))) / trees[column]
            )
    return found
