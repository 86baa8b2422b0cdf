"""A run's cohorts, as foresters would sum them."""

import numpy as np
import xarray as xr

from crownwise.io.output.restart import read_restart


def trait(directory, name):
    """By plant type, as the run had it."""
    return np.array(read_restart(directory / "restart.nc").plant_parameters["current"][name])


def cohorts_of(directory):
    """A row for each cohort at the end of each year of `age`. `wood` is above the ground, in kg C a plant."""
    data = xr.load_dataset(directory / "cohorts.nc").isel(cell=0)
    data = data.drop_dims(["bounds", "pft"]).assign_coords(time=np.arange(1, data.sizes["time"] + 1))
    trees = data.to_dataframe().dropna(subset="CohortDensity").reset_index().rename(columns={"time": "age"})
    trees = trees.rename(columns=lambda name: name.removeprefix("Cohort").lower())
    above = trait(directory, "aboveground_fraction")[trees.type.astype(int)]
    return trees.assign(
        wood=above * (trees.sapwood + trees.heartwood), basal_area=np.pi * (trees.dbh / 200) ** 2
    )


def per_hectare(trees, per_plant, first, last=None):
    """The mean over the years from `first` to `last`."""
    last = last or first
    return float((trees.density * per_plant)[trees.age.between(first, last)].sum() / (last - first + 1))
