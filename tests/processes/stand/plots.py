"""A cell whose patches and cohorts are laid out by hand, so that a test can work out what becomes of them."""

import numpy as np

from crownwise.state.cell import Cell
from crownwise.state.parameters.declaration import fill
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.setup import CAUSES, DEATHS, TALLIES, Setup
from crownwise.state.work import Work

OAK, PINE, GRASS = range(3)
#: The share of wood above the ground, and FATES's shares of twigs, small branches, large branches and trunks.
ABOVE, SIZES = 0.7, np.array([0.045, 0.075, 0.21, 0.67])
#: Carbon per crown area (kg m-2).
LEAF, ROOT, STORAGE, SLOW_STORAGE = 0.12, 0.05, 0.2, 0.03
SHAPE = {
    "height_form": "power",
    "height_coefficient": 40,
    "height_exponent": 0.5,
    "height_dbh_limit": 100,
    "crown_coefficient": 200,
    "crown_exponent": 1.5,
    "crown_dbh_limit": 100,
    "biomass_form": "cylinder",
    "taper": 0.6,
    "wood_density": 250,
    "aboveground_fraction": ABOVE,
    "recruit_dbh": 0.002,
    "leaf_mass_per_area": 0.04,
}


def height(dbh):
    return 40 * dbh**0.5


def crown(dbh):
    return 200 * dbh**1.5


def wood(dbh):
    """Weng et al. (2015), eq. A2."""
    return 0.6 * 250 * np.pi * (dbh / 2) ** 2 * height(dbh)


class Plot:
    """Bare patches of these areas, with two trees and a grass of one shape. Size classes part at 20 cm."""

    def __init__(self, areas=(1.0,), **parameters):
        self.cell, self.setup, self.work = (kind.allocate(1)[0] for kind in (Cell, Setup, Work))
        self.patches, self.plants = Patch.allocate(3 * len(areas) + 1), PlantType.allocate(3)
        self.params, self.tally = self.setup["parameters"], np.zeros((TALLIES, 3, 2))
        fill(Parameters, self.params, parameters, "")
        for plant, woody in zip(self.plants, (1, 1, 0), strict=True):
            fill(PlantType, plant, SHAPE | {"woody": woody}, "")
        assign(self.setup, size_classes=2, max_patches=10)
        self.setup["size_edges"][1], self.cell["patch_count"] = 0.2, len(areas)
        assign(self.live, area=areas, age=50, spread=1, leafiness=1, leaf_scale=-1)
        assign(self.live["populations"], allowed=1, in_season=1)
        self.patch = self.patches[0]

    @property
    def live(self):
        return self.patches[: self.cell["patch_count"]]

    def add(self, pft, dbh, density, layer=0, patch=0, **fields):
        own, area = self.patches[patch], crown(dbh)
        pools = {"leaf": LEAF, "root": ROOT, "storage": STORAGE, "slow_storage": SLOW_STORAGE}
        values = {"pft": pft, "dbh": dbh, "density": density, "layer": layer, "target_lai": 3}
        values |= {name: amount * area for name, amount in pools.items()}
        for name, value in (
            values | {"sapwood": 0.3 * wood(dbh), "heartwood": 0.7 * wood(dbh)} | fields
        ).items():
            own["cohorts"][name][own["count"]] = value
        own["count"] += 1

    def stems(self, dbh):
        """Plants of this diameter per area of each patch."""
        cohorts = self.live["cohorts"]
        return (cohorts["density"] * np.isclose(cohorts["dbh"], dbh)).sum(axis=1)

    def pending(self, name):
        """The mean over the cell."""
        return self.live["area"] @ self.live["pending"][name]

    def deaths(self, cause):
        """Per area of the cell, by type and size class."""
        return self.tally[DEATHS + CAUSES.index(cause)]


def assign(record, **values):
    for name, value in values.items():
        record[name] = value
    return record
