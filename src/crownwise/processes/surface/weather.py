r"""The weather of a step.

The inputs are turned into what the processes need: sunlight as beam and diffuse light in two bands, precipitation as
rain and snow, and longwave radiation where the forcing has none. A host can give its own split instead, by listing
`radiation_bands` or `rain_and_snow` under `coupling.inputs`. With `forcing.longwave: estimate`, longwave is estimated
even if the forcing has it.

At the reference height $z_r$ (m), the air has temperature $T_a$ (°C, or $T_K$ in K), specific humidity $q_a$
(kg kg$^{-1}$), pressure $p$ (Pa) and wind speed $u$ (m s$^{-1}$). $S$ and $L$ are the incoming shortwave and longwave
radiation, and $S_0 \bar\mu$ is the sunlight on a level surface above the atmosphere (all W m$^{-2}$). $\sigma$ is the
Stefan-Boltzmann constant.
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, log, power, sqrt
from crownwise.processes.surface.sun import mean_cos_zenith
from crownwise.processes.thermodynamics import (
    black_body,
    liquid_enthalpy,
    saturation_humidity,
    vapour_enthalpy,
)
from crownwise.state.cell import LONGWAVE, PRECIPITATION, TEMPERATURE, Cell, Inputs
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.processes import Parameters
from crownwise.state.setup import Setup
from crownwise.state.work import INFRARED, VISIBLE, Weather

#: Clear-sky transmissivity at sea level, and its rise per metre (Allen et al. 1998, eq. 37).
CLEAR_SKY, CLEAR_SKY_PER_METRE = 0.75, 2e-5
#: Brutsaert's clear-sky emissivity is this factor times this power of hPa over K.
BRUTSAERT_FACTOR, BRUTSAERT_POWER = 1.24, 1.0 / 7.0
#: The reference grass of Allen et al. (1998): its optics, its surface resistance (s m-1), and its aerodynamic
#: resistance times the wind.
GRASS_ABSORPTANCE, GRASS_EMISSIVITY, GRASS_RESISTANCE, GRASS_AERODYNAMIC = 0.77, 0.98, 70.0, 208.0
#: The share of its net radiation that does not enter the soil (their eqs. 45 and 46).
AVAILABLE_BY_DAY, AVAILABLE_BY_NIGHT = 0.9, 0.5


@formula
def diffuse_fraction(clearness: float) -> float:
    r"""The diffuse share of sunlight (Erbs et al. 1982, eq. 1).

    $$f_d = \begin{cases} 1 - 0.09\, k & k \le 0.22 \\
    0.9511 - 0.1604\, k + 4.388\, k^2 - 16.638\, k^3 + 12.336\, k^4 & 0.22 < k \le 0.8 \\
    0.165 & k > 0.8 \end{cases}$$

    The clearness $k = S / (S_0 \bar\mu)$ is the sunlight over that above the atmosphere.
    """
    k = clearness
    if k <= 0.22:
        return 1.0 - 0.09 * k
    if k <= 0.8:
        return 0.9511 + k * (-0.1604 + k * (4.388 + k * (-16.638 + k * 12.336)))
    return 0.165


@formula
def rain_fraction(temperature: float) -> float:
    r"""The liquid share of precipitation (Longo et al. 2019, eq. 40).

    $$f_r = \mathrm{clip}\big(\max(0.2\, T,\ 0.4 + 1.2\, (T - 2)),\ 0,\ 1\big), \qquad T = T_a - \Delta T_s$$

    The caller subtracts the offset $\Delta T_s$ (`snow_line_offset`), in K, from the air temperature. The formula is
    the last resort. A host's own split comes first. Next comes the snowfall of a forcing file, as long as no host has
    overridden the file's precipitation or temperature.

    Departure: the paper has no offset, and half of its precipitation is snow at 2.1 °C. The default offset moves that point
    to 1 °C, the mean that Jennings et al. (2018) observed.
    """
    return clip(max(0.2 * temperature, 0.4 + 1.2 * (temperature - 2.0)), 0.0, 1.0)


@formula
def vapour_pressure(humidity: float, pressure: float) -> float:
    return humidity * pressure / (c.VAPOUR_TO_AIR_MASS + (1.0 - c.VAPOUR_TO_AIR_MASS) * humidity)


@formula
def split_sunlight(weather: Weather, above_atmosphere: float, params: Parameters) -> None:
    r"""Beam and diffuse light in the visible and near-infrared bands, in W m$^{-2}$ (Spitters et al. 1986, eqs. 9 and 10).

    $$f' = \max\left(\frac{f_d}{1 + (1 - f_d^2)\, \mu_0^2\, (1 - \mu_0^2)^{3/2}},\ 1 - \frac{S_0 \bar\mu}{S}\right)$$

    $$D_v = f_v S \min\big(f'\, [1 + 0.3\, (1 - f_d^2)],\ 1\big), \qquad B_v = f_v S - D_v$$

    $$B_n = \max\big((1 - f')\, S - B_v,\ 0\big), \qquad D_n = (1 - f_v)\, S - B_n$$

    $B$ is beam and $D$ diffuse light, in the visible ($v$) and near-infrared ($n$) bands, and $f_v$ (`visible_fraction`)
    is the visible share of sunlight. $\mu_0$ is the cosine of the zenith angle. The first equation lowers the share
    $f_d$ from `diffuse_fraction`, because the bright sky around the sun counts as beam. The second makes visible light
    more diffuse than the rest.

    Departure: the beam cannot exceed the sunlight above the atmosphere. Any excess, as at twilight, is diffuse, and so is
    all light that arrives while the sun is down.
    """
    sunlight = weather.shortwave
    diffuse = with_aureole = 1.0
    if sunlight > 0.0 and above_atmosphere > 0.0:
        diffuse, sine_squared = (
            diffuse_fraction(sunlight / above_atmosphere),
            max(1.0 - weather.cos_zenith * weather.cos_zenith, 0.0),
        )
        with_aureole = diffuse
        diffuse /= 1.0 + (1.0 - diffuse * diffuse) * (1.0 - sine_squared) * sine_squared * sqrt(sine_squared)
        diffuse = max(diffuse, 1.0 - above_atmosphere / sunlight)
    visible = params.visible_fraction * sunlight
    weather.diffuse[VISIBLE] = visible * min(diffuse * (1.0 + 0.3 * (1.0 - with_aureole * with_aureole)), 1.0)
    weather.beam[VISIBLE] = visible - weather.diffuse[VISIBLE]
    weather.beam[INFRARED] = max((1.0 - diffuse) * sunlight - weather.beam[VISIBLE], 0.0)
    weather.diffuse[INFRARED] = sunlight - visible - weather.beam[INFRARED]


@kernel
def estimate_longwave(cell: Cell, cos_zenith: float, setup: Setup, remember: bool) -> float:
    r"""Incoming longwave radiation, in W m$^{-2}$ (after Crawford and Duchon 1999, with Brutsaert's clear sky).

    $$L = \big(c + (1 - c)\, \varepsilon\big)\, \sigma T_K^4, \qquad
    \varepsilon = \mathrm{clip}\left(1.24 \left(\frac{e}{T_K}\right)^{1/7},\ \varepsilon_{min},\ 1\right)$$

    $$c = \mathrm{clip}\left(1 - \frac{\langle S \rangle}{\langle S_c \rangle},\ 0,\ 1\right), \qquad
    S_c = (0.75 + 2 \times 10^{-5} z)\, S_0 \bar\mu$$

    $c$ is the cloudiness, $\varepsilon$ the emissivity of a clear sky, and $e$ the vapour pressure in hPa. $S_c$ is the
    sunlight under a clear sky at the elevation $z$ in m (Allen et al. 1998, eq. 37). Angle brackets mark a running mean,
    which each whole step of $\Delta t$ seconds updates:

    $$\langle x \rangle \leftarrow \langle x \rangle +
    \frac{\bar\mu\, \Delta t}{\bar\mu\, \Delta t + \tau_c}\, (x - \langle x \rangle)$$

    The memory $\tau_c$ (`cloud_memory`) is in seconds of overhead sun.

    Departure: sunlight says nothing about cloud at night, so the running means age only while the sun is up, and the
    afternoon's cloudiness holds overnight. The floor $\varepsilon_{min}$ (`least_sky_emissivity`) is added, because CO2 and
    ozone emit even in very dry air. Brutsaert's factor of 1.24 holds all year.
    """
    inputs, memory = cell.inputs, cell.memory
    exposure = cos_zenith * setup.step
    weight = exposure / (exposure + setup.parameters.cloud_memory)
    sunlight = memory.recent_sunlight + weight * (inputs.shortwave - memory.recent_sunlight)
    clear = (CLEAR_SKY + CLEAR_SKY_PER_METRE * cell.elevation) * cell.sun.irradiance * cos_zenith
    clear = memory.recent_clear_sunlight + weight * (clear - memory.recent_clear_sunlight)
    if remember:
        memory.recent_sunlight, memory.recent_clear_sunlight = sunlight, clear
    cloud = clip(1.0 - sunlight / clear, 0.0, 1.0)
    hectopascals = 0.01 * vapour_pressure(inputs.humidity, inputs.pressure)
    emissivity = clip(
        BRUTSAERT_FACTOR * power(hectopascals / inputs.temperature + c.TINY, BRUTSAERT_POWER),
        setup.parameters.least_sky_emissivity,
        1.0,
    )
    return (cloud + (1.0 - cloud) * emissivity) * black_body(inputs.temperature - c.FREEZING)[0]


@formula
def step_cos_zenith(cell: Cell, setup: Setup) -> tuple[float, float]:
    length = 1.0 / setup.steps_per_day
    return mean_cos_zenith(cell.sun, cell.clock.step_of_day * length, length)


@formula
def wind_at_two_metres(weather: Weather, reference_height: float) -> float:
    r"""The wind speed 2 m above short grass, in m s$^{-1}$ (Allen et al. 1998, eq. 47).

    $$u_2 = \frac{4.87\, u}{\ln(67.8\, z_r - 5.42)}$$

    Only potential evaporation uses it. The profile is that over grass, even if the wind was measured above a forest.
    """
    return weather.steady_wind * 4.87 / log(67.8 * reference_height - 5.42)


@formula
def reference_evaporation(weather: Weather, reference_height: float) -> float:
    r"""Evaporation from a well-watered grass, in kg m$^{-2}$ s$^{-1}$ (Allen et al. 1998, eqs. 45, 46 and 53).

    $$E_0 = \frac{\max\big(s A + \rho c_p g_a\, (q_s - q_a),\ 0\big)}{\lambda s + c_p\, (1 + 70\, g_a)}, \qquad
    g_a = \frac{u_2}{208}$$

    $$R_n = 0.77\, S + 0.98\, (L - \sigma T_K^4), \qquad
    A = \begin{cases} 0.9\, R_n & R_n > 0 \\ 0.5\, R_n & R_n \le 0 \end{cases}$$

    This is the hourly Penman-Monteith equation, with a surface resistance of 70 s m$^{-1}$ and the aerodynamic
    conductance $g_a$ (m s$^{-1}$). $R_n$ is the net radiation and $A$ the part that does not enter the soil (W m$^{-2}$).
    The saturation humidity $q_s$, its slope $s$ (K$^{-1}$) and the latent heat $\lambda$ (J kg$^{-1}$) are taken at the
    air's temperature. $\rho$ is the air's density and $c_p$ its specific heat. The result is the output `PotEvap`.

    Departure: the equation is written in specific humidity. Net longwave comes from the step's incoming longwave, not from
    the source's empirical formula. The sign of the net radiation tells day from night, and dew counts as zero.
    """
    saturation, slope = saturation_humidity(weather.temperature, weather.pressure)
    radiation = GRASS_ABSORPTANCE * weather.shortwave + GRASS_EMISSIVITY * (
        weather.longwave - black_body(weather.temperature)[0]
    )
    available = radiation * (AVAILABLE_BY_DAY if radiation > 0.0 else AVAILABLE_BY_NIGHT)
    conductance = wind_at_two_metres(weather, reference_height) / GRASS_AERODYNAMIC
    latent = vapour_enthalpy(weather.temperature) - liquid_enthalpy(weather.temperature)
    aerodynamic = weather.density * c.AIR_HEAT_CAPACITY * conductance * (saturation - weather.humidity)
    return max(slope * available + aerodynamic, 0.0) / (
        latent * slope + c.AIR_HEAT_CAPACITY * (1.0 + GRASS_RESISTANCE * conductance)
    )


@formula
def combine_host_inputs(inputs: Inputs, setup: Setup) -> None:
    """Where a host gives an input in parts, the whole follows from them."""
    if setup.radiation_bands:
        inputs.shortwave = (
            inputs.beam_visible + inputs.beam_infrared + inputs.diffuse_visible + inputs.diffuse_infrared
        )
    if setup.rain_and_snow:
        inputs.precipitation = inputs.rain + inputs.snow
    if setup.wind_components:
        inputs.wind = sqrt(inputs.wind_x * inputs.wind_x + inputs.wind_y * inputs.wind_y)


@formula
def rainfall(cell: Cell, setup: Setup) -> float:
    """By the host's own split, or the forcing file's while its weather is untouched, or else by temperature."""
    inputs = cell.inputs
    if setup.rain_and_snow:
        return inputs.rain
    if inputs.snowfall >= 0.0 and cell.taken_over[PRECIPITATION] + cell.taken_over[TEMPERATURE] == 0.0:
        return max(inputs.precipitation - inputs.snowfall, 0.0)
    return inputs.precipitation * rain_fraction(
        inputs.temperature - c.FREEZING - setup.parameters.snow_line_offset
    )


@kernel
def prepare_weather(cell: Cell, weather: Weather, setup: Setup) -> None:
    r"""The step's weather, with the air's density (kg m$^{-3}$) and the wind that drives exchange (m s$^{-1}$).

    $$\rho = \frac{p}{R_d T_K\, (1 + 0.608\, q_a)}, \qquad U = \sqrt{u^2 + u_g^2}$$

    $R_d$ is the gas constant of dry air, 287.06 J kg$^{-1}$ K$^{-1}$. The gusts $u_g$ (`gust_speed`), in m s$^{-1}$, keep up
    some exchange in calm air.
    """
    inputs, params = cell.inputs, setup.parameters
    combine_host_inputs(inputs, setup)
    cos_zenith, weather.cos_zenith = step_cos_zenith(cell, setup)
    weather.seconds = setup.step / setup.substeps
    weather.shortwave = inputs.shortwave
    if cos_zenith == 0.0 and not setup.daily_water_balance:
        cell.night_light = max(cell.night_light, inputs.shortwave)
    if setup.radiation_bands:
        weather.beam[VISIBLE], weather.beam[INFRARED] = inputs.beam_visible, inputs.beam_infrared
        weather.diffuse[VISIBLE], weather.diffuse[INFRARED] = inputs.diffuse_visible, inputs.diffuse_infrared
    else:
        split_sunlight(weather, cell.sun.irradiance * cos_zenith, params)

    weather.temperature = inputs.temperature - c.FREEZING
    weather.pressure, weather.humidity, weather.co2 = inputs.pressure, inputs.humidity, inputs.co2
    virtual_temperature = inputs.temperature * (1.0 + c.VIRTUAL_TEMPERATURE_FACTOR * inputs.humidity)
    weather.density = inputs.pressure / (c.AIR_GAS_CONSTANT * virtual_temperature)
    weather.steady_wind = inputs.wind
    weather.wind = sqrt(inputs.wind * inputs.wind + params.gust_speed * params.gust_speed)
    weather.wind_x, weather.wind_y = (
        (inputs.wind_x, inputs.wind_y) if setup.wind_components else (inputs.wind, 0.0)
    )
    weather.rain = rainfall(cell, setup)
    weather.snow, weather.run_on = inputs.precipitation - weather.rain, inputs.run_on
    if cell.estimates_longwave and cell.taken_over[LONGWAVE] == 0.0:
        inputs.longwave = estimate_longwave(cell, cos_zenith, setup, True)
    weather.longwave = inputs.longwave
    weather.potential_evaporation = reference_evaporation(weather, inputs.reference_height)
