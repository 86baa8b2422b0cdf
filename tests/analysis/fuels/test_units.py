import pint
import pytest

from crownwise.analysis.fuels import combustion, strata, units
from crownwise.analysis.fuels.weather import BENCHMARK

REGISTRY = pint.UnitRegistry()


@pytest.mark.parametrize(
    ("name", "imperial", "metric"),
    [
        ("FOOT", "ft", "m"),
        ("POUND", "lb", "kg"),
        ("BTU", "Btu_it", "kJ"),
        ("MINUTE", "min", "s"),
        ("PER_FOOT", "ft^2/ft^3", "m^2/m^3"),
        ("FOOT_PER_MINUTE", "ft/min", "m/s"),
        ("POUND_PER_CUBIC_FOOT", "lb/ft^3", "kg/m^3"),
        ("POUND_PER_ACRE", "lb/(4840*yard^2)", "kg/m^2"),  # pint's acre is the US survey's
        ("BTU_PER_POUND", "Btu_it/lb", "kJ/kg"),
        ("BTU_PER_FOOT_SECOND", "Btu_it/ft/s", "kW/m"),
    ],
)
def test_a_conversion_agrees_with_pint(name, imperial, metric):
    assert getattr(units, name) == pytest.approx(REGISTRY(imperial).to(metric).magnitude, rel=1e-12)


def test_converted_constants_are_those_that_the_book_gives_in_metric_units():
    assert BENCHMARK.wind == pytest.approx(4 / 2.23693629)
    converted = combustion.VAPORISATION_HEAT, strata.DEAD_HEAT_CONTENT, strata.TWIG_SURFACE_TO_VOLUME
    assert converted == pytest.approx((2596, 18608, 1601.05), rel=1e-4)
