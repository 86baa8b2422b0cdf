"""One implicit step of the small stand, in weather that a test chooses."""

from types import SimpleNamespace

import numpy as np
from processes.surface.small_stand import (
    CROWN,
    LEAF,
    PLANT,
    fill,
    small_stand,
)

from crownwise.processes.surface.energy_balance import balance_surface
from crownwise.processes.surface.optics import refresh_optics
from crownwise.processes.surface.turbulence import refresh_profiles
from crownwise.processes.thermodynamics import saturation_humidity, temperature_and_ice, vapour_enthalpy

SIGMA, STEP, PRESSURE = 5.670374419e-8, 1800.0, 95000.0
CAPACITY, BOUNDARY = 1200 * PLANT, np.array([0.03, 0.04, 0.02, 0.012])
STOMATA, SUN = LEAF * [0.005, 0.003, 0.002, 0.001], CROWN * [0.7, 0.6, 0.15, 0.05]
FAIR = {
    "celsius": 20.0,  # of air, crowns and ground at the start
    "humid": 0.5,  # relative humidity
    "sun": 600.0,
    "sky": 0.85,  # emissivity
    "water": 0.0,  # on crowns, per plant area
    "frozen": 0.0,
    "wet": 0.0,
    "supply": 1.0,  # per leaf area
    "pores": 0.95,  # relative humidity
    "ground_store": 1.0,  # as a rate
    "snow": 0.0,  # the heat that would melt it, as a rate
    "below": -2.0,  # the soil's temperature less the air's
}


def saturation(celsius):
    return np.vectorize(lambda t: saturation_humidity(t, PRESSURE)[0])(celsius)


def black(celsius):
    return SIGMA * (celsius + 273.15) ** 4


def prepared(**changes):
    case = SimpleNamespace(**FAIR | changes)
    patch, plants, work, params = small_stand(
        plant_emissivity=0.95, ground_emissivity=0.9, reference_clearance=1.25, greatest_stability=1.0
    )
    refresh_optics(patch, plants, params, work)
    refresh_profiles(fill(patch.canopy, displacement=14.0, roughness=1.2), 34.0, params)
    celsius, humidity, water = case.celsius, case.humid * saturation(case.celsius).item(), case.water * PLANT
    held = (1 - case.frozen) * 4186 * celsius + case.frozen * (2093 * celsius - 333700)
    fill(work.leaves, water=water, enthalpy=CAPACITY * celsius + water * held)
    fill(patch.groups, heat_capacity=CAPACITY)
    enthalpy = 24 * (1005 * celsius + humidity * vapour_enthalpy(celsius))
    fill(patch.air, mass=24.0, vapour=24 * humidity, enthalpy=enthalpy)
    patch.soil.skin_temperature = celsius
    fill(work.weather, temperature=celsius, humidity=humidity, pressure=PRESSURE, density=1.15, wind=3.0)
    work.weather.longwave, work.report.net_shortwave = case.sky * black(celsius), 0.85 * case.sun
    fill(work.leaves, temperature=[celsius] * 4, wet_fraction=[case.wet] * 4, sap_enthalpy=[5e4] * 4)
    fill(work.leaves, boundary=BOUNDARY, stomata=STOMATA, supply=case.supply * LEAF, shortwave=case.sun * SUN)
    fill(work.ground, conductance=0.008, vapour_conductance=0.003, pore_humidity=case.pores, resistance=0.12)
    fill(work.ground, greatest_evaporation=case.ground_store, greatest_melt=case.snow, water_enthalpy=held)
    fill(work.ground, shortwave=0.12 * case.sun, free_temperature=celsius + case.below)
    return patch, work, params


def solved(rounds, **changes):
    """Each round starts the step afresh, but draws its straight lines at the last round's temperatures."""
    guess = None
    for _ in range(rounds):
        patch, work, params = prepared(**changes)
        if guess:
            work.leaves.temperature[:], patch.soil.skin_temperature = guess
        balance_surface(patch, work, params)
        guess = work.leaves.temperature, patch.soil.skin_temperature
    return patch, work


def crown_temperatures(work):
    stores = work.leaves.enthalpy[:4], work.leaves.water[:4], CAPACITY
    return [temperature_and_ice(*crown)[0] for crown in zip(*stores, strict=True)]
