"""Smoke and harvest leave evenly over the day of their event. Harvest then decays as products, outside the land."""

from crownwise.jit.compiler import formula
from crownwise.state.parameters.constants import YEAR
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Work


@formula
def release_smoke_and_harvest(patch: Patch, setup: Setup, work: Work) -> None:
    pending, products, report, params = patch.pending, patch.products, work.report, setup.parameters
    if (
        pending.smoke
        + pending.burnt
        + pending.timber
        + pending.fodder
        + pending.unmet_harvest
        + products.fodder
        + products.short
        + products.long
        == 0.0
    ):
        return
    share, seconds = 1.0 / work.weather.steps_left, work.weather.seconds
    smoke, timber, fodder = share * pending.smoke, share * pending.timber, share * pending.fodder
    burnt, unmet = share * pending.burnt, share * pending.unmet_harvest
    pending.smoke, pending.timber, pending.fodder = (
        pending.smoke - smoke,
        pending.timber - timber,
        pending.fodder - fodder,
    )
    pending.burnt, pending.unmet_harvest = pending.burnt - burnt, pending.unmet_harvest - unmet
    report.fire_emission, report.harvest, report.unmet_harvest = (
        smoke / seconds,
        (timber + fodder) / seconds,
        unmet / seconds,
    )
    report.burnt = (
        burnt * setup.substeps
    )  # reports are averaged over the parts of a step, and this one is summed

    years = seconds / YEAR
    eaten, short = (
        years / params.fodder_lifetime * products.fodder,
        years / params.short_product_lifetime * products.short,
    )
    long = years / params.long_product_lifetime * products.long
    products.fodder += fodder - eaten
    products.short += params.short_product_share * timber - short
    products.long += (1.0 - params.short_product_share) * timber - long
    report.products, report.product_decay = (
        products.fodder + products.short + products.long,
        (eaten + short + long) / seconds,
    )
