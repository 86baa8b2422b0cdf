"""Snow, interception and infiltration against the medfate book, sections 4.1 to 4.3."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crownwise.processes.daily_balance.water_inputs import (
    evaporation_ratio,
    infiltrate,
    interception,
    snow_melt,
)
from crownwise.state.parameters.processes import Parameters
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Soil
from crownwise.state.setup import BEDROCK, FREE_DRAINAGE

pytestmark = pytest.mark.quick

FEBRUARY, SEPTEMBER = 0.15, 0.72


@pytest.mark.parametrize(("megajoules", "celsius"), [(0.0, 12.0), (15.0, 1.0), (8.0, 5.0)])
def test_snow_melts_by_kergoat_s_energy_budget(megajoules, celsius):
    """Eq. 4.1, whose air has a heat capacity 0.9% above the model's."""
    params = Parameters.allocate(1)[0]
    params["daily_snow_albedo"], params["daily_snow_resistance"] = 0.8, 100
    density = 1.2922 * (90 / 101.325) * 273.15 / (273.15 + celsius)
    expected = (0.2 * megajoules + 86400 * celsius * density * 1013.86e-6 / 100) / 0.33355
    assert snow_melt(megajoules / 0.0864, celsius, 9e4, params) == pytest.approx(expected, rel=0.01)
    assert snow_melt(megajoules / 0.0864, -celsius, 9e4, params) == 0


@pytest.mark.parametrize(
    ("rain", "season", "intensity"), [(10, FEBRUARY, 1.5), (10, SEPTEMBER, 5.6), (72, FEBRUARY, 3.0)]
)
def test_rain_is_at_least_as_intense_as_its_season_s_storms(rain, season, intensity):
    """Section 4.2, in mm an hour, for a potential evaporation of 0.2 mm an hour."""
    params = Parameters.allocate(1)[0]
    params["synoptic_rain_rate"], params["convective_rain_rate"] = 1.5 / 3600, 5.6 / 3600
    assert evaporation_ratio(4.8, rain, season, params) == pytest.approx(0.2 / intensity)


@given(st.floats(0, 100), st.floats(0.01, 5), st.floats(0.05, 1))
def test_without_evaporation_the_canopy_keeps_what_hits_it_until_it_is_full(rain, storage, cover):
    """The limit of eqs. 4.2 to 4.4."""
    assert interception(rain, storage, cover, 0.0) == pytest.approx(min(cover * rain, storage), abs=2e-4)


@pytest.mark.parametrize(
    ("rain", "bottom", "water", "drained", "refused"),
    [
        (10, FREE_DRAINAGE, [14, 24.5, 31.5], 0, 0),  # shared as 40%, 45% and 15%
        (40, FREE_DRAINAGE, [20, 40, 40], 0, 0),  # 6 pass the first layer, and 4 the second
        (80, FREE_DRAINAGE, [20, 40, 60], 20, 0),
        (100, BEDROCK, [20, 50, 90], 0, 0),
        (130, BEDROCK, [30, 60, 90], 0, 10),
    ],
)
def test_buckets_fill_from_above_to_field_capacity_and_on_bedrock_from_below(
    rain, bottom, water, drained, refused
):
    """Section 4.3, worked by hand."""
    column, soil = Soil.allocate(1)[0], SoilProfile.allocate(1)[0]
    soil["layers"], soil["bottom"], soil["bypass"][:3] = 3, bottom, [0.6, 0.25, 0.5]
    column["water"][:3], soil["field_water"][:3], soil["saturated_water"][:3] = (
        [10, 20, 30],
        [20, 40, 60],
        [30, 60, 90],
    )
    assert infiltrate(column, soil, float(rain)) == pytest.approx((drained, refused))
    assert column["water"][:3] == pytest.approx(water)
