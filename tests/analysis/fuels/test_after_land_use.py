import pytest
from support import config

import crownwise
from crownwise.analysis.fuels.assessment import assess
from crownwise.io.config.load import load_config


def test_a_run_whose_transitions_are_past_can_be_assessed(tmp_path):
    land_use = {
        "first": {"pasture": 0.3},
        "transitions": [{"year": 2001, "from": "primary", "to": "cropland", "fraction": 0.6}],
    }
    sections = config(
        time={"start": "2001-01-01", "end": "2001-01-03"},
        vegetation={"pfts": ["red_maple", "c3_grass"], "mature": {"canopy_height": 15}},
        disturbance={"land_use": land_use},
    )
    crownwise.run(sections, output=tmp_path / "out")
    patches = assess(load_config(sections), tmp_path / "out" / "restart.nc").patches
    assert sorted(patch.area for patch in patches) == pytest.approx([0.1, 0.3, 0.6])
    assert [patch.area for patch in patches if patch.bed.canopy.load] == pytest.approx([0.1])
