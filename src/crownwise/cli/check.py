"""What `crownwise check` prints."""

from crownwise.driver.simulation import Simulation
from crownwise.io.forcing import review
from crownwise.io.forcing.recorded import RecordedWeather
from crownwise.state.parameters.constants import DAY

SOURCES_DESCRIBED = 3


def _describe_soil(simulation: Simulation) -> str:
    soil, layers = simulation.model.soils[0, 0], simulation.model.soil_layers
    return (
        f"Soil: {soil['thickness'][:layers].sum():.3g} m, holding {soil['field_water'][:layers].sum():,.0f} mm at field "
        f"capacity; its top conducts {DAY * soil['saturated_conductivity'][0]:,.0f} mm a day"
    )


def describe_run(simulation: Simulation, climate: str) -> list[str]:
    timeline, cells = simulation.timeline, simulation.model.cells
    end = "when the host stops" if timeline.end is None else timeline.calendar.moment(timeline.end)
    first = cells[0]
    lines = [
        f"Site: latitude {first['latitude']:g}, longitude {(first['longitude'] + 180) % 360 - 180:g}, "
        f"{first['elevation']:g} m, "
        f"UTC{timeline.utc_offset:+g}, weather at {first['inputs']['reference_height']:g} m"
        + f" (the first of {len(cells):,} cells)"
        * (len(cells) > 1),
        f"Run: {timeline.calendar.moment(simulation.now)} to {end}, in steps of {timeline.step} s"
        + f", after {simulation.spin_up.years} years of spin-up" * bool(simulation.spin_up.years),
        _describe_soil(simulation),
    ]
    if simulation.feed is None:
        return [*lines, "Forcing: from a host, through BMI"]
    for source, _ in simulation.feed.parts[:SOURCES_DESCRIBED]:
        lines += (
            review.describe(source)
            if isinstance(source, RecordedWeather)
            else [f"Forcing: synthetic weather ({climate})"]
        )
    return lines
