"""One day of one cell under the daily water balance (medfate, section 3.4), in place of its steps."""

from collections.abc import Sequence

from crownwise.engine.calendar import season, year_fraction
from crownwise.jit.compiler import formula
from crownwise.jit.elementary import power
from crownwise.jit.modules import Module
from crownwise.processes.daily_balance.canopy import (
    VISIBLE_EXTINCTION,
    absorbed_light_fractions,
    leaf_expansion,
    update_leaf_phenology,
)
from crownwise.processes.daily_balance.evapotranspiration import (
    evaporate_soil,
    granier_ratio,
    open_water_evaporation,
    transpire,
)
from crownwise.processes.daily_balance.water_inputs import (
    curve_number_runoff,
    evaporation_ratio,
    infiltrate,
    interception,
    snow_melt,
)
from crownwise.processes.ground.richards import diagnose_suction
from crownwise.state.cell import Cell
from crownwise.state.parameters.constants import DAY, FREEZING, TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.report import clear_report
from crownwise.state.setup import RootShares, Setup
from crownwise.state.work import Work


@formula
def diagnose_thawed(patch: Patch, work: Work) -> None:
    """This model has no soil temperature, and so no ice."""
    for k in range(patch.profile.layers):
        patch.soil.ice[k] = 0.0
    diagnose_suction(patch.soil, patch.profile, work.flow)


@Module
def daily_balance_phenology(cell: Cell, plants: Sequence[PlantType], setup: Setup, work: Work) -> None:
    today = season(year_fraction(setup.calendar, cell.clock), cell.latitude)
    for t in range(len(plants)):
        update_leaf_phenology(
            cell.seasons,
            t,
            plants[t],
            work.weather.temperature,
            work.weather.steady_wind,
            today,
            cell.latitude,
        )


@Module
def daily_balance_step(
    patch: Patch, cell: Cell, plants: Sequence[PlantType], shares: RootShares, setup: Setup, work: Work
) -> None:
    params, weather, report, soil, inputs = (
        setup.parameters,
        work.weather,
        work.report,
        patch.profile,
        cell.inputs,
    )
    clear_report(report)
    potential = DAY * (
        inputs.potential_evaporation
        if setup.host_potential_evaporation
        else open_water_evaporation(weather, inputs.reference_height)
    )
    standing, storage, retention = 0.0, 0.0, 0.0
    for i in range(patch.count):
        t, full = int(patch.cohorts.pft[i]), patch.cohorts.density[i] * patch.crowns.full_leaf_area[i]
        live = full * leaf_expansion(cell.seasons, t, plants[t])
        report.lai += live
        standing, storage = (
            standing + live + full * cell.seasons.withered[t],
            storage + live * plants[t].rain_storage,
        )
    for k in range(soil.layers):
        retention += soil.field_water[k]
    to_ground = absorbed_light_fractions(patch, plants, cell.seasons, work.leaves.light)

    snow = DAY * inputs.precipitation if weather.temperature < 0.0 else 0.0
    rain = DAY * inputs.precipitation - snow
    melt = min(
        snow_melt(to_ground * weather.shortwave, weather.temperature, weather.pressure, params),
        patch.snow.water[0],
    )
    ice = max(patch.snow.water[0] + snow - melt - params.greatest_snow, 0.0)
    patch.snow.water[0] += snow - melt - ice
    report.ice_runoff = ice / DAY
    ratio = evaporation_ratio(
        potential, rain, season(year_fraction(setup.calendar, cell.clock), cell.latitude), params
    )
    caught = interception(rain, storage, 1.0 - power(to_ground + TINY, VISIBLE_EXTINCTION), ratio)
    arriving = rain - caught + melt + DAY * inputs.run_on
    runoff = curve_number_runoff(arriving, retention)
    drained, refused = infiltrate(patch.soil, soil, arriving - runoff)

    diagnose_thawed(patch, work)
    exposed = 0.0 if patch.snow.water[0] > 0.0 else to_ground
    evaporated = evaporate_soil(patch.soil, soil, work.flow.available, exposed * potential, params)
    diagnose_thawed(patch, work)
    demand = potential * granier_ratio(standing) / (1.0 - to_ground + TINY)
    transpire(patch, plants, shares, cell.seasons, demand, work, setup)

    report.weight, report.air_temperature, report.shortwave_down = (
        1.0,
        weather.temperature + FREEZING,
        weather.shortwave,
    )
    report.precipitation, report.snowfall, report.run_on = inputs.precipitation, snow / DAY, inputs.run_on
    report.potential_evaporation, report.canopy_evaporation = potential / DAY, caught / DAY
    report.ground_evaporation = report.soil_evaporation = evaporated / DAY
    report.evaporation = report.transpiration + (caught + evaporated) / DAY
    report.runoff, report.infiltration = (runoff + refused) / DAY, (arriving - runoff - refused) / DAY
    report.drainage, report.snowmelt, report.snow_water = drained / DAY, melt / DAY, patch.snow.water[0]
    for k in range(soil.layers):
        report.soil_water[k] = patch.soil.water[k]
