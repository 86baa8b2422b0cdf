import pytest
from support import PLAIN_COLUMN, parts, simulation


@pytest.fixture
def bare():
    """Builds the records of unplanted loam for a step of 1800 s. Keywords set process parameters."""

    def build(soil=None, **parameters):
        soil = {"sand": 40, "clay": 20, **PLAIN_COLUMN, **(soil or {})}
        run = simulation(soil=soil, vegetation={"pfts": []}, physics={"parameters": parameters})
        patch, profile, work, params = parts(run.model)
        work["weather"]["seconds"] = 1800.0
        return patch, profile, work, params

    return build
