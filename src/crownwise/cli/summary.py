"""What `crownwise run` prints when it ends."""

from typing import TYPE_CHECKING

import numpy as np
from rich.console import Console
from rich.table import Table

from crownwise.driver.simulation import Simulation
from crownwise.io.output.census import take_census
from crownwise.state.parameters.constants import YEAR
from crownwise.state.variables import Scope

if TYPE_CHECKING:
    from crownwise.driver.parallel.job import JobReport

MEMBERS_LISTED = 20
#: Label, field of the report, and unit. A unit per year is a mass flux summed over one.
_FLUXES = (
    ("GPP", "gpp", "kg C m-2 yr-1"),
    ("NPP", "npp", "kg C m-2 yr-1"),
    ("NEE (to the air)", "nee", "kg C m-2 yr-1"),
    ("Fire", "fire_emission", "kg C m-2 yr-1"),
    ("Harvest", "harvest", "kg C m-2 yr-1"),
    ("Precipitation", "precipitation", "mm yr-1"),
    ("Evaporation", "evaporation", "mm yr-1"),
    ("Runoff", "runoff", "mm yr-1"),
    ("Drainage", "drainage", "mm yr-1"),
    ("Net radiation", "net_radiation", "W m-2"),
    ("Latent heat", "latent_heat", "W m-2"),
    ("Sensible heat", "sensible_heat", "W m-2"),
)


def plain_table(title: str, first: str, *numbers: str) -> Table:
    table = Table(first, title=title, title_justify="left", title_style="bold", box=None, min_width=50)
    for heading in numbers:
        table.add_column(heading, justify="right")
    return table


def stand_table(simulation: Simulation, title: str) -> Table:
    model = simulation.model
    stand = plain_table(title, "Type", "Stems ha-1", "Basal area m2 ha-1", "Carbon kg m-2")
    census = take_census(model, ("StemDensity", "BasalArea", "PlantCarbon"), model.month_tally, 1.0)
    for t, name in enumerate(model.type_names):
        stems, area, carbon = (np.sum(values[:, t]) / len(model.cells) for values in census.values())
        stand.add_row(name, f"{stems:,.0f}", f"{area:.2f}", f"{carbon:.2f}")
    return stand


def _print_unconverged(console: Console, scope: Scope, unconverged: float, steps: float) -> None:
    if not scope.lacks("unconverged"):
        solvers = "Energy balance" + " or sap flow" * scope.hydraulics
        console.print(f"{solvers} unconverged in {unconverged:,.0f} of {steps:,.0f} steps.")


def print_summary(console: Console, simulation: Simulation, scope: Scope) -> None:
    model, calendar = simulation.model, simulation.timeline.calendar
    past, today = model.cells["past_days"], model.cells["today"]
    steps = (past["weight"] + today["weight"]).sum()
    cells = f", mean of {len(model.cells)} cells" if len(model.cells) > 1 else ""
    weather = ", synthetic weather" if simulation.output.weather == "synthetic" else ""
    console.print(
        f"{calendar.moment(simulation.timeline.start)} to {calendar.moment(simulation.now)}{weather}{cells}\n"
    )

    fluxes = plain_table("Annual fluxes, mean of the run", "", "", "")
    fluxes.show_header = False
    for label, name, unit in (flux for flux in _FLUXES if not scope.lacks(flux[1])):
        mean = (past[name] + today[name]).sum() / steps * (YEAR if unit.endswith("yr-1") else 1.0)
        if name in ("fire_emission", "harvest") and not simulation.model.setup["daily_events"][0]:
            continue
        fluxes.add_row(label, f"{mean:.3f}" if unit.startswith("kg") else f"{mean:.1f}", unit)

    budgets = plain_table("Budget residuals", "Budget", "Residual", "", "Of gross input")
    for budget in model.budgets():
        budgets.add_row(
            budget.name,
            f"{np.abs(budget.residual).max():.1e}",
            budget.unit,
            f"{budget.relative_residual:.1e}",
        )
    for table in (fluxes, stand_table(simulation, "The stand at the end"), budgets):
        console.print(table, "")
    _print_unconverged(console, scope, (past["unconverged"] + today["unconverged"]).sum(), steps)


def print_job_summary(console: Console, report: "JobReport") -> None:
    scope, timeline, totals = report.scope, report.outline.timeline, report.totals
    start, end = (timeline.calendar.moment(moment or 0) for moment in (timeline.start, timeline.end))
    weather = ", synthetic weather" if report.weather == "synthetic" else ""
    cells = f", mean of {report.outline.cells:,} cells" if report.outline.cells > 1 else ""
    console.print(f"{start} to {end}{weather}{cells}\n")

    shown = [
        flux
        for flux in _FLUXES
        if flux[1] in ("gpp", "npp", "nee", "evaporation") and not scope.lacks(flux[1])
    ]
    headings = (f"{label}\n{unit}" for label, _, unit in shown)
    fluxes = plain_table("Annual fluxes, mean of the run", "Member" if report.is_ensemble else "", *headings)
    for number, own in enumerate(totals[:MEMBERS_LISTED]):
        means = ((own.sums[name] / own.sums["weight"] * YEAR, unit) for _, name, unit in shown)
        texts = (f"{mean:.3f}" if unit.startswith("kg") else f"{mean:.1f}" for mean, unit in means)
        fluxes.add_row(str(number) if report.is_ensemble else "", *texts)
    if len(totals) > MEMBERS_LISTED:
        fluxes.add_row(f"and {len(totals) - MEMBERS_LISTED:,} more")

    budgets = plain_table("Worst budget residuals", "Budget", "Of gross input")
    for name in totals[0].residuals:
        budgets.add_row(name, f"{max(own.residuals[name] for own in totals):.1e}")
    for table in (fluxes, budgets):
        console.print(table, "")
    unconverged, steps = (sum(own.sums[name] for own in totals) for name in ("unconverged", "weight"))
    _print_unconverged(console, scope, unconverged, steps)
    console.print(f"Blocks: {report.blocks:,}, of which {report.reused:,} were finished before.")
