"""A patch that is set by hand, for calling one plant process at a time with parameters that no default can move."""

import numpy as np
import pytest

from crownwise.jit.interpreter import view
from crownwise.processes.ground.pedotransfer import Makeup
from crownwise.processes.ground.richards import diagnose_suction
from crownwise.processes.ground.soil_properties import soil_profile
from crownwise.state.cell import Cell
from crownwise.state.parameters.catalogue import plant_table
from crownwise.state.parameters.declaration import fill
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.setup import TALLIES, Setup
from crownwise.state.work import Work

YEAR = 365.25 * 86400  # s
CARBON, AIR = 0.012011, 0.028964  # kg mol-1
MPA = 0.00980665  # in a metre of water
#: Fine-root surface per carbon (m2 kg-1), for the radius and specific length below.
ROOT_AREA = 2 * np.pi * 3e-4 * 4e4

TRAITS = {
    **{"height_coefficient": 36, "height_exponent": 0.5, "crown_coefficient": 150, "crown_exponent": 1.5},
    **{"taper": 0.65, "wood_density": 250, "sapwood_per_leaf_area": 2.5e-4, "aboveground_fraction": 0.6},
    **{"crown_lai": 4, "leaf_mass_per_area": 0.04, "wood_area_ratio": 0.2, "mature_dbh": 100},
    **{"root_to_leaf_area": 0.8, "root_radius": 3e-4, "specific_root_length": 4e4, "root_turnover": 0.7},
    **{"storage_ratio": 3, "retranslocation": 0.25, "growth_respiration": 0.3, "seed_fraction": 0.1},
    **{"vcmax25": 40e-6, "leaf_respiration": 0.02, "quantum_efficiency": 0.06},
    **{"leuning_slope": 7, "leuning_deficit": 0.09, "minimum_conductance": 0, "maximum_conductance": 3},
    **{"cold_inhibition": 5, "heat_inhibition": 45, "leaf_osmotic_potential": -2, "leaf_elasticity": 12},
    **{"leaf_reflectance_visible": 0.1, "leaf_transmittance_visible": 0.05},
}
#: The sugar maple of Weng et al. (2015), Tables C1 to C3.
MAPLE = TRAITS | {
    "height_coefficient": 36.41,
    "wood_density": 265,
    "vcmax25": 22e-6,
    "wood_growth_rate": 1.096e-3,
}
MAPLE |= {"root_radius": 2.9e-4, "specific_root_length": 4.39e4, "growth_respiration": 0.3333}
PARAMETERS = {
    **{"carboxylation_constant": 4.04e-4, "carboxylation_energy": 59356, "oxygenation_ratio": 0.21},
    **{"oxygenation_constant": 0.248, "oxygenation_energy": 35948, "metabolic_energy": 24943},
    **{"inhibition_steepness": 0.4, "c4_initial_slope": 18000, "wet_leaf_reduction": 0.3},
    **{"vcmax_activation": 71513, "jmax_activation": 49884, "deactivation": 2e5},
    **{"leaf_respiration_activation": 46390, "photosystem_yield": 0.85, "light_curvature": 0.7},
}


def near(expected, rel=1e-6, abs=1e-20):
    """Without pytest's own absolute tolerance, which is larger than some rates in SI units."""
    return pytest.approx(expected, rel=rel, abs=abs)


def put(record, **fields):
    """Set numbers, or the first elements of arrays."""
    for name, value in fields.items():
        if isinstance(array := getattr(record, name), np.ndarray):
            array[: np.size(value)] = value
        else:
            setattr(record, name, value)


def wood_of(dbh, height=None):
    """Weng et al. (2015), eq. A2, for the traits above."""
    return np.pi / 4 * 0.65 * 250 * dbh**2 * (36 * dbh**0.5 if height is None else height)


def inhibition(temperature):
    """Weng et al. (2015), eq. B23."""
    return 1 / (1 + np.exp(0.4 * (5 - temperature))) / (1 + np.exp(0.4 * (temperature - 45)))


class Bench:
    """One cohort, alone in its group, on a warm day.

    Each positional argument is the traits of a type, and keywords are process parameters.
    """

    def __init__(self, *types, **parameters):
        given = {f"t{t}": {"base": "sugar_maple", **TRAITS, **own} for t, own in enumerate(types or [{}])}
        self.table = plant_table(list(given), given)
        self._patch, setup = Patch.allocate(1), Setup.allocate(1)[0]
        fill(Parameters, setup["parameters"], PARAMETERS | parameters, "parameters")
        self.plants, self.patch, self.setup = view(self.table), view(self._patch[0]), view(setup)
        self.work, self.cell = view(Work.allocate(1)[0]), view(Cell.allocate(1)[0])
        self.plant, self.params = self.plants[0], self.setup.parameters
        self.cohorts, self.crowns, self.leaves = self.patch.cohorts, self.patch.crowns, self.work.leaves
        self.groups, self.stems = self.patch.groups, self.work.stems
        self.tally = np.zeros((TALLIES, len(given), 1))
        put(self.patch, count=1, area=0.4, leafiness=1, spread=1, leaf_scale=-1)
        put(self.setup, size_classes=1, steps_per_day=48)
        put(self.work.weather, seconds=1800, steps_left=12, pressure=9e4, temperature=20)
        put(self.cell.memory, phenology_temperature=20, growth_temperature=20, last_days=[20] * 10)
        put(self.cohorts, density=0.03, trim=1)
        put(self.groups, count=1, density=0.03)
        put(self.crowns, light_share=1, respiration_share=1)
        self.patch.populations.in_season[:] = self.patch.populations.meristem_activity[:] = 1
        self.patch.soil.temperature[:] = 20
        put(self.patch.populations, flush=self.table["flush_rate"], leaf_vigour=np.ones(len(given)))
        self.groups.leaf_respiration[:] = self.plant.leaf_respiration

    def set_air(self, humidity, co2=400e-6):
        put(self.patch.air, mass=30, vapour=30 * humidity, carbon=30 * co2 * CARBON / AIR)

    def set_tree(self, dbh, lai, **state):
        """A tree in full leaf, with nine tenths of its wood in the sapwood. Returns its leaf area."""
        area, wood = lai * 150 * dbh**1.5, wood_of(dbh)
        put(self.cohorts, dbh=dbh, target_lai=lai, leaf=0.04 * area, root=0.8 * area / ROOT_AREA)
        put(self.cohorts, sapwood=0.9 * wood, heartwood=0.1 * wood)
        put(self.cohorts, **state)
        put(self.crowns, height=36 * dbh**0.5)
        return area

    def set_soil(self, thickness, suctions, sand=40, frozen=0.0):
        """Campbell's soil at these suctions (m). Returns its conductivity as a function of suction (Weng's eq. B38)."""
        self._patch["profile"] = soil_profile(np.array(thickness, float), Makeup(sand, 10), 0.2)
        soil = self.soil = self.patch.profile
        entry, b, saturated = soil.air_entry[0], soil.pore_exponent[0], soil.saturated_conductivity[0]
        water = soil.saturated_water[: len(thickness)] * (np.array(suctions) / entry) ** (-1 / b)
        put(self.patch.soil, water=water, ice=water * frozen)
        diagnose_suction(self.patch.soil, soil, self.work.flow)
        return lambda suction: saturated * (suction / entry) ** -(2 + 3 / b)
