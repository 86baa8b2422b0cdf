"""The heat in trunks, against the periodic solution for a cylinder, and what it and photosynthesis do to a day's fluxes."""

import numpy as np
import pytest
from processes.surface.small_stand import blank
from scipy.special import iv
from support import GPP, LATENT, SENSIBLE, assert_closed, hosted, model_of, set_weather, value

from crownwise.processes.surface.trunks import active_shell
from crownwise.state.parameters.processes import Parameters

OMEGA = 2 * np.pi / 86400


@pytest.mark.quick
@pytest.mark.parametrize(
    ("radius", "error"), [(0.003, 0.005), (0.03, 0.02), (0.08, 0.12), (0.2, 0.12), (5, 0.01)]
)
def test_one_store_takes_the_daily_wave_as_a_cylinder_does(radius, error):
    """Carslaw and Jaeger (1959), section 7.6: flux per temperature at the bark is k q I1(q R) / I0(q R)."""
    params = blank(Parameters, wood_heat_capacity=2.7e6, wood_conductivity=0.35, bark_heat_transfer=15)
    q = np.sqrt(1j * OMEGA * 2.7e6 / 0.35)
    exact = 1 / (1 / 15 + iv(0, q * radius) / (0.35 * q * iv(1, q * radius)))
    capacity, conductance = active_shell(radius, params)
    assert 1 / (1 / conductance + 1 / (1j * OMEGA * capacity)) == pytest.approx(exact, rel=error)


def noon(**parameters):
    bmi = hosted(physics={"parameters": parameters})
    set_weather(bmi, temperature=300)
    bmi.update_until(3600)
    trunks = model_of(bmi).patches["trunks"]["enthalpy"][0, 0]
    bmi.update()
    assert_closed(model_of(bmi))
    return bmi, (model_of(bmi).patches["trunks"]["enthalpy"][0, 0] - trunks) / 1800


def turbulent(bmi):
    return value(bmi, SENSIBLE) + value(bmi, LATENT)


def test_what_warming_trunks_take_is_mostly_missing_from_the_turbulent_fluxes():
    (storing, stored), (hollow, nothing) = noon(), noon(wood_heat_capacity=0)
    assert nothing == 0 and stored > 30
    assert 0.7 < (turbulent(hollow) - turbulent(storing)) / stored < 1


def test_photosynthesis_stores_479_kilojoules_a_mole():
    (fixing, _), (free, _) = noon(), noon(fixation_energy=0)
    report = model_of(fixing).cells["this_call"][0]
    net = value(fixing, GPP) - report["autotrophic_respiration"] - report["heterotrophic_respiration"]
    assert net > 0
    assert turbulent(free) - turbulent(fixing) == pytest.approx(479e3 * net / 0.012011, rel=0.3)
