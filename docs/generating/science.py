"""The science pages, from the processes' docstrings.

A module's docstring is a title and an introduction. A function is shown if its docstring has an equation or a departure.
A parameter gets its symbol from the words "$g_1$ (`medlyn_slope`)".
"""

import ast
import re
import typing
from dataclasses import dataclass
from pathlib import Path

import crownwise
from crownwise.io.config.processes import Physics
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from generating.tables import table

PACKAGE = Path(crownwise.__file__).parent
DECLARED = PlantType.fields | Parameters.fields
_INTRODUCED = re.compile(r"(\$[^$\n]+\$)\s\(`(\w+)`\)")


@dataclass(frozen=True)
class Page:
    """`modules` are paths from `folder`. Without an `opening` of its own, the folder's docstring heads the page."""

    folder: str
    modules: str
    #: Keys of the config's `physics`.
    schemes: str = ""
    opening: str = ""

    def paths(self):
        names = ["__init__"] * (not self.opening) + self.modules.split()
        return [(PACKAGE / self.folder / f"{name}.py").resolve() for name in names]


_LEAVES = """Leaves and water use.

This page describes how plants take up carbon and lose water. At every step, the model first finds how much water each
plant's roots can supply. The stomatal scheme then sets the CO2 inside the leaves, photosynthesis follows from that CO2 and
from the light that the crown absorbs, and stomatal conductance follows from photosynthesis. The surface energy balance
turns the conductance into transpiration, which cannot exceed the supply. If the supply limits transpiration, assimilation
is reduced with it. Last, photosynthesis less maintenance respiration is added to the plant's store of carbon, and the
transpired water is taken from the soil layers. The capacity of the leaves, the base rates of respiration, the spacing of
the roots and the responses to drought are updated once a day.

Four keys under `physics` choose among the schemes: `photosynthesis`, `stomata`, `respiration` and `water_supply`. The
defaults are Farquhar photosynthesis in sunlit and shaded leaves, the stomata of Medlyn et al. (2011), respiration that
acclimates to temperature, and uptake by Darcy's law. The main sources are LM3-PPA (Weng et al. 2015), whose equations are
numbered A and B after its appendices, and the FATES technical note. With `water_supply: hydraulic` or `stomata: sperry`,
the model follows water potentials and sap flow inside each plant, as the page on plant hydraulics describes."""
_NUTRIENTS = """Nitrogen and phosphorus.

With `physics.nutrients`, each element has a pool in every cohort, in each class of litter and in the soil. Decay,
uptake and losses act at every step, and a shortage limits growth once a day. [The guide](../nutrients.md) says how to use
the option, and what it has been compared with."""

PAGES = {
    "surface": Page(
        "processes/surface",
        "../thermodynamics sun weather two_stream optics shortwave burial interception turbulence energy_balance "
        "crown_balance ground_balance trunks canopy_air",
        "snow_burial",
    ),
    "ground": Page(
        "processes/ground",
        "pedotransfer retention soil_properties skin snow soil_heat soil_water richards macropores hillslope quiet_soil "
        "litter soil_carbon hosted",
        "decay",
    ),
    "leaves": Page(
        "processes/plant",
        "gas_exchange stomata farquhar photosynthesis respiration roots water_supply drought",
        "photosynthesis stomata respiration water_supply drought_acclimation water_limited_lai",
        _LEAVES,
    ),
    "hydraulics": Page(
        "processes/plant/hydraulics",
        "vulnerability root_system network tissue_water stomatal_closure sperry sap_flow stems step",
        "water_supply hydraulic_cost refilling leaf_shedding",
    ),
    "growth": Page(
        "processes/plant",
        "allometry dimensions phenology allocation cambium shade sink_growth ../../driver/assembly/first_stores",
        "growth cold_phenology drought_phenology shade_acclimation trimming",
    ),
    "nutrients": Page(
        "processes/plant", "nutrition nutrient_transfers ../ground/nutrients", "nutrients", _NUTRIENTS
    ),
    "stand": Page(
        "processes/stand",
        "cohort_table structure groups crown_stores crown_layers weighted_layers mortality recruitment regeneration "
        "sprouting fusion fission ../../driver/assembly/stands ../../io/output/census",
        "crown_sorting mortality large_trees recruitment",
    ),
    "landscape": Page(
        "processes/landscape", "new_patches patches treefall dispersal selective_logging products land_use"
    ),
    "fire": Page("processes/landscape/fire", "danger fuel spread effects burning"),
    "daily_balance": Page("processes/daily_balance", "canopy water_inputs evapotranspiration"),
    "fuels": Page(
        "analysis/fuels",
        "traits standing fallen profile strata weather combustion surface_fire crown_fire potentials",
    ),
}


def _split(docstring):
    title, _, body = docstring.partition("\n")
    return title.rstrip("."), body.strip()


def _section(path):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    title, body = _split(ast.get_docstring(tree))
    parts = [f"## {title}", f"In the code: `{path.relative_to(PACKAGE.resolve()).as_posix()}`", body]
    for node in tree.body:
        words = isinstance(node, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node)
        if words and ("$" in words or "Departure:" in words):
            parts += [f"### `{node.name}`", words]
    return "\n\n".join(filter(None, parts)).replace("\nDeparture:", "\n**Departure:**")


def _text(page):
    modules = page.paths()
    title, body = _split(
        page.opening or ast.get_docstring(ast.parse(modules.pop(0).read_text(encoding="utf-8")))
    )
    return f"# {title}\n\n{body}", "\n\n".join(map(_section, modules))


def _symbols(text):
    """Each parameter's first symbol."""
    return dict(reversed([(name, symbol) for symbol, name in _INTRODUCED.findall(text)]))


def _schemes(keys):
    rows = []
    for key in keys:
        field = Physics.model_fields[key]
        shown = {own: f"`{str(own).lower()}`" for own in typing.get_args(field.annotation) or (True, False)}
        shown[field.default] = f"**{shown[field.default]}**"
        rows.append([f"`physics.{key}`", ", ".join(shown.values()), field.description])
    return "## Schemes\n\nThe default is in bold.\n\n" + table(["Key", "Values", "Meaning"], rows)


def _parameters(text):
    rows = []
    for name, symbol in sorted(_symbols(text).items()):
        own = DECLARED[name]
        of = "plant type" if name in PlantType.fields else "process"
        rows.append([f"`{name}`", symbol, f"{own.value:g}", own.unit, of, own.meaning])
    return (
        "## Parameters\n\n[The reference](../parameters.md) gives their bounds and sources, "
        "and each built-in type's values.\n\n"
        + table(["Name", "Symbol", "Default", "Units", "Of", "Meaning"], rows)
    )


def science_pages():
    made = {}
    for name, page in PAGES.items():
        opening, sections = _text(page)
        parts = [opening, page.schemes and _schemes(page.schemes.split()), sections]
        parts += [_parameters(opening + sections)] if _symbols(opening + sections) else []
        made[f"science/{name}"] = "\n\n".join(part.strip() for part in parts if part) + "\n"
    return made


#: Each parameter's symbol, as a link from a page in docs to the first page that introduces it.
SYMBOLS = {
    name: f"[{symbol}](science/{key}.md#parameters)"
    for key, page in reversed(PAGES.items())
    for name, symbol in _symbols("\n".join(_text(page))).items()
}
