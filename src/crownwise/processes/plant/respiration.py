"""Each plant's carbon gain and maintenance (Weng et al. 2015, eqs. A22 to A24 and B31)."""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp
from crownwise.jit.lanes import blocks, gather, lane_numbers, pick, splat, total, where
from crownwise.processes.plant.gas_exchange import supply_limitation
from crownwise.processes.plant.photosynthesis import arrhenius_exponent, thermal_inhibition
from crownwise.state.parameters.constants import YEAR
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Work


@formula
def respiration_factor(plant: PlantType, params: Parameters, temperature: float) -> float:
    """The temperature factor of sapwood and root respiration (eq. A24)."""
    return exp(params.metabolic_energy * arrhenius_exponent(temperature, 15.0)) * thermal_inhibition(
        plant, params, temperature
    )


@kernel
def exchange_carbon(patch: Patch, plants: Sequence[PlantType], work: Work, setup: Setup) -> None:
    """Add photosynthesis to storage and take respiration from it. A plant cannot respire what it lacks."""
    cohorts, leaves, report, seconds = patch.cohorts, work.leaves, work.report, work.weather.seconds
    params = setup.parameters
    roots, types = work.roots, len(plants)
    for t in blocks(types):
        kind = gather(plants, min(lane_numbers(t), types - 1.0))
        roots.respiration[t] = (
            kind.root_respiration * (1.0 / YEAR) * respiration_factor(kind, params, roots.temperature[t])
        )
        roots.stem_metabolism[t] = respiration_factor(kind, params, splat(work.balance.air_temperature))
    gained, respired, stored = splat(0.0), splat(0.0), splat(0.0)
    for i in blocks(patch.count):
        net = leaves.assimilation[i]
        limitation = supply_limitation(patch, work, i)
        gross = min(net, net * limitation) + leaves.respiration[i]
        if setup.trimming:
            cohorts.margin[i] += seconds * min(leaves.margin[i], limitation * leaves.margin[i])
        maintenance = cohorts.root[i] * pick(roots.respiration, types, cohorts.pft[i])
        maintenance += patch.crowns.sapwood_respiration[i] * pick(
            roots.stem_metabolism, types, cohorts.pft[i]
        )
        maintenance += leaves.respiration[i]
        if setup.prescribed_physiology:
            plant = gather(plants, cohorts.pft[i])
            npp = where(cohorts.layer[i] == 0.0, plant.prescribed_canopy_npp, plant.prescribed_understory_npp)
            gross, maintenance = npp * patch.crowns.area[i] * (1.0 / YEAR), splat(0.0)
        available = cohorts.storage[i] + seconds * gross
        spent = min(seconds * maintenance, available)
        cohorts.storage[i] = available - spent
        gained += cohorts.density[i] * gross
        respired += cohorts.density[i] * spent
        stored += cohorts.density[i] * (cohorts.storage[i] + cohorts.slow_storage[i])

    for_growth = patch.pending.growth_respiration / work.weather.steps_left
    patch.pending.growth_respiration -= for_growth
    report.seed_rain = patch.canopy.seed_rain
    patch.pending.seed_rain += seconds * report.seed_rain
    report.gpp = total(gained)
    report.autotrophic_respiration = (total(respired) + for_growth) / seconds
    report.npp = report.gpp - report.autotrophic_respiration
    report.vegetation_carbon = (
        patch.canopy.structural_carbon
        + total(stored)
        + patch.pending.growth_respiration
        + patch.pending.seed_rain
    )
