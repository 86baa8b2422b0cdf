"""Maintenance, and the carbon that a step adds to storage (Weng et al. 2015, eqs. A3, A22 to A24 and B36)."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes.plant.bench import PARAMETERS, TRAITS, YEAR, Bench, inhibition, near, put
from support import hosted, model_of, set_weather

from crownwise.processes.plant.gas_exchange import water_sufficiency
from crownwise.processes.plant.respiration import (
    ACCLIMATING,
    exchange_carbon,
    refresh_respiration,
    respiration_factor,
)

pytestmark = pytest.mark.quick


def warmth(celsius):
    """Eq. A24. Its 3000 K are 24943 J mol-1."""
    return np.exp(3000 * (1 / 288.16 - 1 / (celsius + 273.16))) * inhibition(celsius)


def step(bench):
    exchange_carbon(bench.patch, bench.plants, bench.work, bench.setup)
    return bench.work.report


@given(st.floats(-10, 50))
def test_the_temperature_factor_is_the_paper_s(celsius):
    bench = Bench()
    assert respiration_factor(bench.plant, bench.setup, celsius) == near(warmth(celsius), 2e-4)


@pytest.mark.parametrize(("sapwood", "roots"), [(0.05, 0), (0, 1.25), (0.05, 1.25)])
def test_sapwood_respires_by_its_cambium_in_the_air_and_roots_by_their_carbon_in_the_soil(sapwood, roots):
    """Eqs. A23b and A23c, for a stem 25 cm thick and 18 m tall."""
    bench = Bench({"sapwood_respiration": sapwood, "cambium_factor": 1.2, "root_respiration": roots})
    bench.set_tree(0.25, 4, root=0.9, storage=5)
    refresh_respiration(bench.patch, bench.plants, bench.setup, 20.0)
    bench.work.balance.air_temperature, bench.work.roots.temperature[0] = 27, 11
    rate = (sapwood * 1.2 * np.pi * 0.25 * 18 * warmth(27) + roots * 0.9 * warmth(11)) / YEAR
    assert step(bench).autotrophic_respiration == near(0.03 * rate, 2e-4)
    assert 5 - bench.cohorts.storage[0] == near(1800 * rate, 2e-4)


@pytest.mark.parametrize(("growth", "acclimated"), [(15, 15), (25, 25), (-20, 5)])
def test_by_default_all_sapwood_respires_and_every_tissue_acclimates_to_warmth_and_shade(growth, acclimated):
    """The coefficient is that of Atkin et al. (2008). The plant is used to a sixteenth of daylight."""
    traits = {
        "sapwood_respiration": 0,
        "sapwood_maintenance": 0.03,
        "root_respiration": 1.25,
        "shade_respiration_exponent": 0.25,
    }
    bench = Bench(traits, respiration_q10=2, respiration_acclimation=0.00794)
    bench.setup.respiration = ACCLIMATING
    bench.set_tree(0.25, 4, root=0.9, sapwood=60, storage=5, shade=np.log(16))
    put(bench.groups, shade=np.log(16))
    refresh_respiration(bench.patch, bench.plants, bench.setup, growth)
    bench.work.balance.air_temperature, bench.work.roots.temperature[0] = 25, 5
    rate = 0.5 * (0.03 * 60 * 2 + 1.25 * 0.9 / 2) * 10 ** (-0.00794 * (acclimated - 15)) / YEAR
    assert step(bench).autotrophic_respiration == near(0.03 * rate)
    assert bench.groups.leaf_respiration[0] == near(0.5 * 0.02 * 10 ** (-0.00794 * (acclimated - 25)))


def test_a_running_model_reports_its_sapwood_s_respiration():
    """Eq. A23b, where leaves and roots respire nothing."""
    traits = {
        "sapwood_respiration": 0.05,
        "cambium_factor": 1.2,
        "leaf_respiration": 0,
        "root_respiration": 0,
    }
    bmi = hosted(
        physics={
            "respiration": "lm3",
            "parameters": {name: PARAMETERS[name] for name in ("metabolic_energy", "inhibition_steepness")},
        },
        vegetation={
            "cohorts": [{"pft": "sugar_maple", "dbh_cm": 25, "stems_per_ha": 300}],
            "parameters": {"sugar_maple": TRAITS | traits},
        },
    )
    set_weather(bmi, shortwave=0)
    bmi.update()
    model = model_of(bmi)
    expected = (
        0.03 * 0.05 * 1.2 * np.pi * 0.25 * 18 * warmth(model._works["balance"]["air_temperature"][0]) / YEAR
    )
    assert model.cells["this_call"]["autotrophic_respiration"][0] == near(expected, 2e-4)


def thirsty(supply):
    bench = Bench({"root_respiration": 0})
    put(bench.groups, leaf_area=50, halved_light=0.8)
    put(bench.crowns, leaf_area=50)
    bench.patch.canopy.lai, bench.work.weather.shortwave = 1.5, 500
    put(bench.leaves, boundary=0.03, stomata=0.5, deficit=0.01, wet_fraction=0.2, supply=supply)
    return bench


@given(st.floats(0, 6e-3))
def test_stomata_close_until_transpiration_is_the_supply(supply):
    """Eq. B36, with the boundary layer in series. With open stomata the dry leaves would lose 3 g s-1."""
    bench = thirsty(supply)
    stomata = 0.5 * min(water_sufficiency(bench.patch, bench.work, 0), 1)
    assert 0.8 * 0.01 * stomata * 1.5 / (stomata + 1.5) == near(min(supply, 3e-3))


def test_a_step_stores_the_net_uptake_that_water_allows():
    """Eqs. A3 and B31. The supply leaves a quarter of the conductance."""
    net, kept = 4e-6, 1e-6
    bench = thirsty(0.008 / (1 / 0.125 + 1 / 1.5))
    bench.setup.trimming = 1
    put(bench.leaves, assimilation=net, respiration=3e-7, margin=net / 100)
    put(bench.cohorts, storage=5, slow_storage=2, margin=1e-4)
    put(bench.patch.pending, growth_respiration=6e-4, seed_rain=0.01)
    put(bench.patch.canopy, structural_carbon=7, seed_rain=1e-6)
    report = step(bench)
    assert bench.cohorts.storage[0] - 5 == near(1800 * kept)
    assert bench.cohorts.margin[0] - 1e-4 == near(18 * kept)
    growth = 6e-4 / (12 * 1800)  # spread over the rest of the day
    assert report.gpp == near(0.03 * (kept + 3e-7))
    assert report.autotrophic_respiration == near(0.03 * 3e-7 + growth)
    assert report.npp == near(0.03 * kept - growth)
    assert report.vegetation_carbon == near(7 + 0.03 * (7 + 1800 * kept) + 5.5e-4 + 0.0118, 1e-9)


def test_a_plant_respires_no_more_than_it_has():
    bench = thirsty(1.0)
    put(bench.leaves, assimilation=-1e-6, respiration=1.5e-6)
    put(bench.cohorts, storage=9e-4)
    assert step(bench).autotrophic_respiration == near(0.03 * 1e-6)
    assert bench.cohorts.storage[0] == 0


@pytest.mark.parametrize(("layer", "npp"), [(0, 0.6), (1, 0.05)])
def test_a_prescribed_npp_is_per_crown_area_and_year(layer, npp):
    bench = Bench({"prescribed_canopy_npp": 0.6, "prescribed_understory_npp": 0.05})
    bench.setup.prescribed_physiology = 1
    bench.set_tree(0.25, 4, layer=layer)
    put(bench.crowns, area=20)
    assert step(bench).npp * YEAR == near(0.03 * 20 * npp)
