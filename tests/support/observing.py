"""Observations made from a run's own results, so that the right scores are known."""

from pathlib import Path

import pandas as pd
import xarray as xr

import crownwise
from support import config

JULY = {"start": "2005-07-01", "end": "2005-07-11"}


def run(folder, **sections):
    crownwise.run(config(**{"time": JULY, "output": {"step": True}} | sections), output=folder)
    return Path(folder)


def twin(directory, cell=0):
    """A tower that measured just what the run gave."""
    steps = xr.load_dataset(directory / "step.nc").isel(cell=cell)
    columns = {"LE": steps.Qle, "H": steps.Qh, "NEE": steps.NEE / 12.011e-9, "NETRAD": steps.Rnet}
    return pd.DataFrame({name: column.values for name, column in columns.items()}, steps.time.values)


def save(tower, path="tower.csv", stamp="TIMESTAMP_START"):
    tower.to_csv(path, index_label=stamp, date_format="%Y%m%d%H%M", na_rep="-9999")
    return Path(path)


def row(evaluation, variable, **others):
    """The one row of the scores that has these values."""
    scores = evaluation.scores
    for name, value in ({"variable": variable, "against": "raw"} | others).items():
        scores = scores[scores[name] == value]
    assert len(scores) == 1, evaluation.scores
    return scores.iloc[0]
