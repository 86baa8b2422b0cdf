"""Physical constants and unit conversions, in SI units."""

FREEZING = 273.15  # K
STEFAN_BOLTZMANN = 5.670374419e-8  # W m-2 K-4
GAS_CONSTANT = 8.314462618  # J mol-1 K-1
GRAVITY = 9.80665  # m s-2
VON_KARMAN = 0.4
TROPIC = 23.4  # degrees of latitude
SOLAR_CONSTANT = 1361.0  # W m-2
SEA_LEVEL_PRESSURE = 101325.0  # Pa

AIR_MOLAR_MASS = 0.028964  # kg mol-1
CARBON_MOLAR_MASS = 0.012011  # kg mol-1
CO2_MOLAR_MASS = 0.04401  # kg mol-1
VAPOUR_TO_AIR_MASS = 0.622
VIRTUAL_TEMPERATURE_FACTOR = 1.0 / VAPOUR_TO_AIR_MASS - 1.0
AIR_GAS_CONSTANT = GAS_CONSTANT / AIR_MOLAR_MASS  # J kg-1 K-1
STANDARD_AIR_DENSITY = 1.2  # kg m-3
CARBON_PER_PPM = 1e-6 * CARBON_MOLAR_MASS / AIR_MOLAR_MASS  # kg C per kg of air, at 1 ppm of CO2
OXYGEN_FRACTION = 0.209  # mol mol-1
VAPOUR_TO_CO2_DIFFUSIVITY = 1.6
PHOTONS_PER_JOULE = 4.6e-6  # mol J-1, in visible sunlight

AIR_HEAT_CAPACITY = 1005.0  # J kg-1 K-1
VAPOUR_HEAT_CAPACITY = 1859.0
WATER_HEAT_CAPACITY = 4186.0
ICE_HEAT_CAPACITY = 2093.0
FUSION_HEAT = 3.337e5  # J kg-1, at 0 °C
VAPORISATION_HEAT = 2.501e6
WATER_DENSITY = 1000.0  # kg m-3
MEGAPASCALS_PER_METRE = 1e-6 * WATER_DENSITY * GRAVITY  # of water
ICE_DENSITY = 917.0
WATER_CONDUCTIVITY = 0.57  # W m-1 K-1
ICE_CONDUCTIVITY = 2.29

DAY = 86400.0  # s
DAYS_PER_YEAR = 365.25  # for rates given per year
YEAR = DAY * DAYS_PER_YEAR
HECTARE = 1e4  # m2

#: Added to a denominator that can be exactly zero together with its numerator.
TINY = 1e-30
#: The days after which a year's sums of the climate are closed.
WHOLE_YEAR = 365.0
