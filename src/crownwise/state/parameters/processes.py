"""Parameters that belong to a process, not to a plant type. Override them under `physics.parameters`."""

from crownwise.jit.records import Record
from crownwise.state.parameters.declaration import parameter

_WENG = "Weng et al. 2015"
_CLM = "Oleson et al. 2013"
_ED = "Longo et al. 2019"
_ED_CODE = "ED-2 default parameters"
_NOTE = "FATES technical note"
_FATES = "FATES default parameters"
_BOOK = "medfate reference book"
_RAUPACH = "Raupach 1994"
_COTE = "Côté and Konrad 2005"
_KATTGE = "Kattge and Knorr 2007"
_CAMERAS = "Fitted to PhenoCam's dates"
_TOWERS = "Fitted to flux towers"
_SNOW = "Verseghy 1991, raised to fit Col de Porte"
_CLM5 = "Lawrence et al. 2019"
_OURS = "crownwise's choice"


# The formatter would give each argument a line of its own.
# fmt: off
class Parameters(Record):
    # Radiation
    visible_fraction: float = parameter(0.46, "1", 0.35, 0.6,
        "Share of incoming shortwave radiation that is visible light", "Weiss and Norman 1985")
    cloud_memory: float = parameter(3600, "s", 60, 86400,
        "Memory of cloudiness, in time with the sun overhead, where incoming longwave radiation is estimated", _OURS)
    least_sky_emissivity: float = parameter(0.7, "1", 0, 0.9,
        "Least emissivity of a clear sky, which CO2 and ozone keep up in dry air, where longwave radiation is estimated",
        "After Prata 1996")
    plant_emissivity: float = parameter(0.98, "1", 0.8, 0.999,
        "Longwave emissivity of leaves and bark", "Bonan 2008")
    ground_emissivity: float = parameter(0.97, "1", 0.8, 1, "Longwave emissivity of soil and snow", _CLM)
    soil_albedo_visible: float = parameter(0.08, "1", 0, 0.6, "Albedo of wet soil for visible light", _CLM)
    soil_albedo_infrared: float = parameter(0.16, "1", 0, 0.6,
        "Albedo of wet soil for near-infrared light", _CLM)
    dry_soil_brightening: float = parameter(0.11, "1", 0, 0.3,
        "Albedo that completely dry soil has beyond that of wet soil", _CLM)
    wet_soil_darkening: float = parameter(0.4, "1", 0, 2,
        "Fall in the soil's albedo per volume fraction of water in its top layer, down to the albedo of wet soil", _CLM)
    fresh_snow_visible: float = parameter(0.97, "1", 0.3, 0.99,
        "Albedo of fresh snow for visible light", _SNOW)
    fresh_snow_infrared: float = parameter(0.75, "1", 0.2, 0.9,
        "Albedo of fresh snow for near-infrared light", _SNOW)
    old_snow_visible: float = parameter(0.68, "1", 0.2, 0.99, "Albedo of old snow for visible light", _SNOW)
    old_snow_infrared: float = parameter(0.42, "1", 0.1, 0.9,
        "Albedo of old snow for near-infrared light", _SNOW)
    crown_snow_visible: float = parameter(0.8, "1", 0.1, 0.95,
        "Share of the visible light falling on the snow in a crown that the snow scatters", _CLM5)
    crown_snow_infrared: float = parameter(0.4, "1", 0.1, 0.95,
        "Share of the near-infrared light falling on the snow in a crown that the snow scatters", _CLM5)

    # Turbulence
    snow_roughness: float = parameter(0.0024, "m", 1e-4, 0.05,
        "Roughness length of snow, with `snow_burial` on", _CLM)
    ground_roughness: float = parameter(0.01, "m", 1e-4, 0.05, "Roughness length of bare ground", _CLM)
    gust_speed: float = parameter(0.5, "m s-1", 0.05, 3,
        "Speed of the gusts that keep up turbulent exchange in calm air, added to the wind in quadrature", _OURS)
    greatest_stability: float = parameter(1, "1", 0.05, 5,
        "Greatest Monin-Obukhov stability parameter, which keeps the canopy coupled to the atmosphere at night", _OURS)
    reference_clearance: float = parameter(1.25, "1", 1.05, 3,
        "Least height at which the weather is taken to apply, as a multiple of the canopy's height", _OURS)
    least_air_depth: float = parameter(5, "m", 2, 50, "Least depth of the canopy air space", _ED_CODE)
    dense_ground_transfer: float = parameter(0.004, "1", 1e-3, 0.05,
        "Conductance from the ground to the canopy air per friction velocity, under a dense canopy", _CLM)
    bare_ground_transfer: float = parameter(0.39, "1", 0.005, 1,
        "Conductance from bare ground to the canopy air per friction velocity; the default is the value at 0.15 m s-1", _CLM)
    ground_free_convection: float = parameter(0.0025, "m s-1 K-1/3", 0, 0.02,
        "Conductance that free convection adds for ground that is 1 K warmer than the canopy air", "Kustas and Norman 1999")
    inversion_damping: float = parameter(0.5, "1", 0, 5,
        "Strength with which a temperature inversion under the canopy damps the ground's conductance to the canopy air",
        "Sakaguchi and Zeng 2009")
    inversion_memory: float = parameter(3600, "s", 600, 86400,
        "Time over which the temperature inversion under the canopy is averaged, to prevent oscillation between steps",
        _OURS)
    leaf_forced_convection: float = parameter(0.0025, "m s-0.5", 1e-3, 0.02,
        "Boundary-layer conductance of one side of a leaf, per square root of wind speed over leaf width",
        "Fitted to flux towers; a lone flat leaf has 0.0046 (Campbell and Norman 1998)")
    leaf_free_convection: float = parameter(0.0026, "m s-1", 5e-4, 0.02,
        "Boundary-layer conductance of one side of a leaf in still air", "Campbell and Norman 1998")
    wind_extinction: float = parameter(0.5, "1", 0, 2,
        "Extinction coefficient of wind speed within the canopy, per leaf and branch area index above", "Goudriaan 1977")
    displacement_coefficient: float = parameter(7.5, "1", 1, 30,
        "Coefficient of the rise of the displacement height with leaf and branch area index", _RAUPACH)
    substrate_drag: float = parameter(0.003, "1", 1e-4, 0.02,
        "Drag coefficient of the ground for the wind at the canopy's height, in the roughness length", _RAUPACH)
    element_drag: float = parameter(0.3, "1", 0.05, 1,
        "Drag coefficient of the plants' frontal area, in the roughness length", _RAUPACH)
    dense_canopy_drag: float = parameter(0.3, "1", 0.1, 0.5,
        "Greatest ratio of friction velocity to the wind at the canopy's top; also sets the wind among the leaves", _RAUPACH)
    roughness_sublayer: float = parameter(0.193, "1", 0, 0.5,
        "Correction of the wind profile for the roughness sublayer, in the roughness length", _RAUPACH)

    # Canopy stores
    leaf_heat_capacity: float = parameter(2e4, "J kg-1 K-1", 3e3, 6e4,
        "Heat capacity of fresh leaves per leaf carbon", "Gu et al. 2007")
    twig_heat_capacity: float = parameter(5e3, "J m-2 K-1", 500, 1e5,
        "Heat capacity of twigs per branch area; the default is that of 2 mm of fresh wood", _OURS)
    wood_heat_capacity: float = parameter(2.7e6, "J m-3 K-1", 0, 5e6,
        "Heat capacity per volume of living wood; with 0, trunks store no heat", "After Swenson et al. 2019")
    wood_conductivity: float = parameter(0.35, "W m-1 K-1", 0.05, 2,
        "Thermal conductivity of living wood, across the grain", _OURS)
    bark_heat_transfer: float = parameter(15, "W m-2 K-1", 1, 100,
        "Conductance for heat between bark and the canopy air, by convection and radiation", _OURS)
    limb_radius_ratio: float = parameter(0.22, "1", 0.05, 0.5,
        "Effective radius of a tree's trunk and limbs for heat storage, as a share of its stem diameter", _TOWERS)
    fixation_energy: float = parameter(3.99e7, "J kg-1", 0, 5e7,
        "Energy that photosynthesis stores, and respiration frees, per mass of carbon", "Gu et al. 2007")
    water_holding: float = parameter(0.15, "kg m-2", 0.01, 1,
        "Intercepted liquid water that a crown can hold per leaf and branch area", _ED)
    snow_holding: float = parameter(4.4, "kg m-2", 0.01, 6,
        "Intercepted snow that a crown can hold per leaf area, with branch area weighted by `branch_catch`",
        "Essery et al. 2003")
    snow_exposure: float = parameter(0.1, "1", 1e-3, 1,
        "Wetting of a crown by a full load of snow, relative to that by a full load of liquid water",
        "After Lundberg and Halldin 1994")
    branch_catch: float = parameter(0.25, "1", 0, 1,
        "Interception of rain and snow per branch area, relative to that per leaf area", _CLM)
    water_drip_time: float = parameter(21600, "s", 600, 1e7,
        "Time scale on which intercepted water drips from crowns", f"{_WENG}, eq. B3")
    snow_drip_time: float = parameter(432000, "s", 600, 1e7,
        "Time scale on which intercepted snow falls from crowns",
        "Between the cold and the melting snow of Essery et al. 2003")

    # Leaf biochemistry
    carboxylation_constant: float = parameter(4.04e-4, "mol mol-1", 1e-4, 1e-3,
        "Michaelis constant of Rubisco for CO2, at 25 °C", f"{_WENG}, Table C2")
    oxygenation_constant: float = parameter(0.248, "mol mol-1", 0.1, 0.6,
        "Michaelis constant of Rubisco for oxygen, at 25 °C", f"{_WENG}, Table C2")
    carboxylation_energy: float = parameter(59356, "J mol-1", 1e4, 1e5,
        "Activation energy of Rubisco's Michaelis constant for CO2", f"{_WENG}, Table C2")
    oxygenation_energy: float = parameter(35948, "J mol-1", 1e4, 1e5,
        "Activation energy of Rubisco's Michaelis constant for oxygen", f"{_WENG}, Table C2")
    oxygenation_ratio: float = parameter(0.21, "1", 0.1, 0.4,
        "Ratio of Rubisco's maximum rates of oxygenation and carboxylation, which sets the CO2 compensation point",
        f"{_WENG}, eq. B18")
    metabolic_energy: float = parameter(24920, "J mol-1", 1e4, 1e5,
        "Activation energy of carboxylation and leaf respiration under `photosynthesis: crown_integral`, and of stem and "
        "root respiration under `respiration: lm3`", "BiomeE")
    inhibition_steepness: float = parameter(0.4, "K-1", 0.05, 2,
        "Steepness of the fall of metabolism with temperature around a type's `cold_inhibition` and `heat_inhibition`",
        f"{_WENG}, eq. B23")
    c4_initial_slope: float = parameter(18000, "1", 1e3, 1e5,
        "Initial slope of C4 photosynthesis against the leaf's CO2 mole fraction, per maximum carboxylation rate",
        f"{_WENG}, eq. B26")
    wet_leaf_reduction: float = parameter(0.3, "1", 0, 1,
        "Share of net photosynthesis and stomatal conductance that a completely wet leaf loses", f"{_WENG}, eq. B33")
    vcmax_activation: float = parameter(71513, "J mol-1", 1e4, 1.5e5,
        "Activation energy of the maximum carboxylation rate, under `photosynthesis: farquhar`", _KATTGE)
    jmax_activation: float = parameter(49884, "J mol-1", 1e4, 1.5e5,
        "Activation energy of the maximum rate of electron transport, under `photosynthesis: farquhar`", _KATTGE)
    deactivation: float = parameter(2e5, "J mol-1", 1e5, 3e5,
        "Deactivation energy of the maximum rates of carboxylation and electron transport, under `photosynthesis: "
        "farquhar`", _KATTGE)
    leaf_respiration_activation: float = parameter(46390, "J mol-1", 1e4, 1e5,
        "Activation energy of leaf respiration, under `photosynthesis: farquhar`", _CLM)
    respiration_q10: float = parameter(2, "1", 1, 4,
        "Factor by which stem and root respiration rise with 10 K of warming, under `respiration: acclimating`", "Ryan 1991")
    respiration_acclimation: float = parameter(0.00794, "K-1", 0, 0.03,
        "Fall in the decimal logarithm of maintenance respiration per kelvin of the running mean of air temperature, "
        "under `respiration: acclimating`", "Atkin et al. 2008")
    photosystem_yield: float = parameter(0.85, "1", 0.3, 1,
        "Share of the light absorbed by leaves that drives electron transport, under `photosynthesis: farquhar`", _CLM)
    light_curvature: float = parameter(0.7, "1", 0.05, 0.999,
        "Curvature of the response of electron transport to light, under `photosynthesis: farquhar`", _CLM)
    trim_step: float = parameter(0.01, "1", 0, 0.5,
        "Yearly change in the share of its target leaf area that a crown keeps, with `trimming` on", _NOTE)
    least_trim: float = parameter(0.5, "1", 0.05, 1,
        "Least share of its target leaf area that a crown keeps, with `trimming` on", _NOTE)
    chilling_temperature: float = parameter(5, "degC", -10, 15,
        "Daily mean air temperature below which a day counts as a chilling day, for buds and for seed", _NOTE)
    reference_day_length: float = parameter(13, "h", 10, 16,
        "Day length at which a type's `leaf_out_degree_days` and `leaf_fall_temperature` hold as given, under "
        "`cold_phenology: photoperiod`", _OURS)
    day_length_exponent: float = parameter(9, "1", 0, 20,
        "Exponent of day length in the weight of each day's warmth toward leaf-out, under `cold_phenology: photoperiod`",
        _CAMERAS)
    saturating_day_length: float = parameter(15, "h", 12, 24,
        "Day length beyond which longer days hasten leaf-out no further, under `cold_phenology: photoperiod`", _OURS)
    unchilled_delay: float = parameter(4, "1", 0, 20,
        "Extra degree days that unchilled buds need, as a multiple of `leaf_out_degree_days`, under `cold_phenology: "
        "photoperiod`", _OURS)
    chilling_scale: float = parameter(3, "d", 0.1, 200,
        "Chilling days that cut the extra degree days needed for leaf-out to 1/e, under `cold_phenology: photoperiod`",
        _CAMERAS)
    leaf_fall_slope: float = parameter(4.5, "K h-1", 0, 20,
        "Rise in the temperature of leaf fall for each hour by which the days shorten, under `cold_phenology: "
        "photoperiod`", _CAMERAS)
    leaf_maturation_days: float = parameter(40, "d", 1, 90,
        "Age at which cold-deciduous leaves reach their greatest photosynthetic capacity, under `cold_phenology: "
        "photoperiod`", "After Wilson et al. 2000")
    young_leaf_vigour: float = parameter(0.4, "1", 0, 1,
        "Photosynthetic capacity of leaves at bud burst, relative to mature leaves, under `cold_phenology: photoperiod`",
        _OURS)
    botta_floor: float = parameter(-68, "K d", -500, 500,
        "Degree days needed for leaf-out in the limit of endless chilling, under `cold_phenology: botta`", _NOTE)
    botta_range: float = parameter(638, "K d", 0, 3000,
        "Degree days beyond `botta_floor` needed for leaf-out with no chilling, under `cold_phenology: botta`", _NOTE)
    botta_decay: float = parameter(0.01, "d-1", 0, 0.1,
        "Rate at which chilling days reduce the degree days needed for leaf-out, under `cold_phenology: botta`", _NOTE)
    cold_day: float = parameter(7.5, "degC", -10, 20,
        "Daily mean air temperature below which a day counts toward leaf fall, under `cold_phenology: botta`", _NOTE)
    cold_days_to_leaf_fall: float = parameter(5, "d", 1, 10,
        "Number of cold days among the last ten that makes leaves fall, under `cold_phenology: botta`", _NOTE)
    least_season_days: float = parameter(30, "d", 0, 180,
        "Least time that leaves stay on or off under `drought_phenology: threshold`, or on under `cold_phenology: botta`",
        _OURS)
    soil_stress_days: float = parameter(10, "d", 1, 100,
        "Memory of soil dryness in drought phenology, and in the limit on wood growth under `growth: colimited`", _OURS)
    acclimation_days: float = parameter(10, "d", 1, 100,
        "Memory of the running mean of air temperature that governs acclimation, winter dormancy and the cold limit on "
        "growth and germination", _CLM)
    phenology_memory: float = parameter(0.95, "1", 0, 0.995,
        "Weight of the previous day's value in the running mean of air temperature that drives cold phenology",
        f"{_WENG}, eq. A31")

    sapwood_turnover: float = parameter(1.261e-4, "d-1", 0, 0.01,
        "Rate at which a tall tree's sapwood becomes heartwood, under `growth: sink_limited`", f"{_BOOK}, eq. 16.1")
    fast_storage: float = parameter(0.05, "1", 0.005, 0.5,
        "Capacity of the fast pool of stored carbon, per carbon in leaves, fine roots and sapwood, under `growth: "
        "sink_limited`", f"{_BOOK}, eq. 15.5")
    storage_transfer_rate: float = parameter(0.1, "d-1", 0, 1,
        "Greatest share of the fast or slow pool of stored carbon that moves to the other daily, under `growth: "
        "sink_limited`", f"{_BOOK}, eq. 16.23")
    storage_transfer_cost: float = parameter(0.1, "1", 0, 0.9,
        "Share of the carbon moved between the fast and slow storage pools that is respired, under `growth: sink_limited`",
        f"{_BOOK}, section 16.4")

    # The daily water balance
    daily_snow_albedo: float = parameter(0.9, "1", 0.2, 1,
        "Albedo of melting snow, in the daily water balance", f"{_BOOK}, eq. 4.1")
    daily_snow_resistance: float = parameter(100, "s m-1", 5, 2000,
        "Aerodynamic resistance to the transfer of heat from the air to melting snow, in the daily water balance",
        f"{_BOOK}, eq. 4.1")
    synoptic_rain_rate: float = parameter(1.5 / 3600, "kg m-2 s-1", 1e-5, 0.1,
        "Least intensity of rain in winter and spring, for interception, in the daily water balance", "Miralles et al. 2010")
    convective_rain_rate: float = parameter(5.6 / 3600, "kg m-2 s-1", 1e-5, 0.1,
        "Least intensity of rain in summer and autumn, for interception, in the daily water balance", "Miralles et al. 2010")
    greatest_soil_evaporation: float = parameter(0.5, "kg m-2 d-1/2", 0.01, 10,
        "Greatest evaporation from soil at field capacity, in the daily water balance", "medfate's program")
    soil_evaporation_decay: float = parameter(50, "m-1", 1, 500,
        "Rate at which the soil's contribution to evaporation falls with depth, in the daily water balance",
        "medfate's program")

    # Snow
    snow_line_offset: float = parameter(-1.1, "K", -5, 5,
        "Shift from ED-2.2's 2.1 °C of the air temperature at which half of the precipitation falls as snow",
        "Jennings et al. 2018: the mean is 1 °C")
    fresh_snow_density: float = parameter(100, "kg m-3", 30, 300, "Density of new snow", "Verseghy 1991")
    cold_snow_density: float = parameter(300, "kg m-3", 150, 600,
        "Density toward which dry snow compacts", "Verseghy 1991")
    wet_snow_density: float = parameter(450, "kg m-3", 200, 700,
        "Density toward which wet snow compacts", "Dutra et al. 2010")
    compaction_time: float = parameter(7.2e5, "s", 3e4, 1e7,
        "Time scale on which snow on the ground compacts", "Essery 2015")
    cold_snow_ageing: float = parameter(3.6e6, "s", 1e5, 1e8,
        "Time scale on which the albedo of snow falls while its surface is below 0 °C", "Essery 2015")
    wet_snow_ageing: float = parameter(3.6e5, "s", 3e4, 1e8,
        "Time scale on which the albedo of snow falls while its surface is melting", "Essery 2015")
    refreshing_snowfall: float = parameter(10, "kg m-2", 0.5, 50,
        "Snowfall over which the albedo of a deep snowpack returns toward that of fresh snow", "Essery 2015")
    snow_masking_depth: float = parameter(0.02, "m", 0.005, 1,
        "Depth of fresh snow that covers half the ground; also scales how snow smooths the ground and wets fuel", _OURS)
    grass_burial_depth: float = parameter(0.2, "m", 0.01, 10,
        "Depth of snow that flattens and buries a grass of any height, with `snow_burial` on", "Wang and Zeng 2009")
    greatest_snow: float = parameter(1e4, "kg m-2", 100, 1e9,
        "Snow water equivalent beyond which further snow leaves the cell as ice", "Lawrence et al. 2019")
    host_snow_density: float = parameter(250, "kg m-3", 50, 700,
        "Density assumed for the snow of a host model, under `coupling.ground: host`", _OURS)
    snow_liquid_holding: float = parameter(0.1, "1", 0, 0.2,
        "Greatest share of a snow layer's mass that is held as liquid water", f"{_ED}, eq. 31")

    # Soil surface and water
    litter_per_leaf_area: float = parameter(0.5, "1", 0, 10,
        "Layers of litter on the ground per leaf area index in full leaf; one layer leaves 1/e of the ground bare", _OURS)
    litter_thermal_resistance: float = parameter(0.15, "m2 K W-1", 0, 1,
        "Thermal resistance of a full cover of litter", _OURS)
    kersten_thawed: float = parameter(1.9, "1", 0.1, 10,
        "Shape factor of the rise of thawed soil's thermal conductivity with saturation; the default is for loam", _COTE)
    kersten_frozen: float = parameter(0.85, "1", 0.1, 10,
        "Shape factor of the rise of frozen soil's thermal conductivity with saturation; the default is for loam", _COTE)
    bedrock_conductivity: float = parameter(3, "W m-1 K-1", 0, 8,
        "Thermal conductivity of the rock under the soil; 0 insulates the soil's base", _CLM)
    bedrock_heat_capacity: float = parameter(2e6, "J m-3 K-1", 1.5e6, 3e6,
        "Heat capacity per volume of the rock under the soil", _CLM)
    litter_vapour_resistance: float = parameter(100, "1", 0, 1000,
        "Resistance of a full cover of litter to soil evaporation, multiplied by the friction velocity",
        "Sakaguchi and Zeng 2009, for a litter area of 0.5")
    dry_soil_resistance: float = parameter(2800, "s m-1", 0, 1e5,
        "Surface resistance of completely dry soil to evaporation", "Fitted to flux towers; Sellers et al. 1992 have 3660")
    soil_resistance_decay: float = parameter(4.255, "1", 0, 20,
        "Rate at which the soil's resistance to evaporation falls exponentially with the saturation of its top layer",
        "Sellers et al. 1992")
    runoff_time: float = parameter(3600, "s", 60, 86400,
        "Time in which surface runoff reduces the water ponded on the soil to 1/e", f"{_ED}, eq. 32")
    soil_water_tolerance: float = parameter(0.005, "1", 0, 0.02,
        "Change in a soil layer's saturation after which its suction, flow, uptake and decay are worked out anew", _OURS)
    decay_tolerance: float = parameter(0.2, "K", 0, 1,
        "Change in the soil's mean temperature after which the factors on decay are worked out anew", _OURS)
    ice_impedance: float = parameter(6, "1", 0, 12,
        "Orders of magnitude of hydraulic conductivity that soil loses when ice fills its pores", "Swenson et al. 2012")

    # Hillslope and groundwater
    hillslope_length: float = parameter(100, "m", 1, 1e4,
        "Length of the slope from ridge to stream, for lateral flow, under `soil.bottom: hillslope`", _OURS)
    lateral_anisotropy: float = parameter(10, "1", 0, 1000,
        "Ratio of the saturated conductivity along the slope to that downward, under `soil.bottom: hillslope`", _OURS)
    groundwater_capacity: float = parameter(190, "kg m-2", 1, 1e4,
        "Groundwater store at which the saturated share of the land is greatest, under `soil.bottom: hillslope`",
        f"{_OURS}: a usual flow of 2 mm a day then falls by e in ten days")
    greatest_baseflow: float = parameter(4.5e-4, "kg m-2 s-1", 1e-7, 0.1,
        "Baseflow when the groundwater store equals `groundwater_capacity`, under `soil.bottom: hillslope`",
        "Niu et al. 2007")
    greatest_saturated_area: float = parameter(0.38, "1", 0, 1,
        "Greatest share of the land that groundwater saturates, so that rain runs off, under `soil.bottom: hillslope`",
        "Niu et al. 2005: the global mean")

    # Soil carbon
    decay_activation: float = parameter(400, "K", 50, 800,
        "Temperature sensitivity of the decay of soil carbon, under `decay: lloyd_taylor`",
        "Fitted to flux towers; Lloyd and Taylor 1994 have 309")
    decay_moist_suction: float = parameter(2.5, "m", 0.05, 100,
        "Soil suction beyond which dryness slows the decay of soil carbon, under `decay: lloyd_taylor`", _TOWERS)
    decay_parched_suction: float = parameter(1000, "m", 150, 1e6,
        "Soil suction at which dryness stops the decay of soil carbon, under `decay: lloyd_taylor`", _TOWERS)
    fast_decay: float = parameter(11, "yr-1", 0, 100,
        "Decay rate of metabolic litter when neither temperature nor moisture limits it", _ED_CODE)
    structural_decay: float = parameter(0.8, "yr-1", 0, 20,
        "Decay rate of structural litter when neither temperature nor moisture limits it",
        f"{_OURS}: about 20 years in a cool forest")
    slow_decay: float = parameter(0.2, "yr-1", 0, 5,
        "Decay rate of humus when neither temperature nor moisture limits it", _ED_CODE)
    twig_fragmentation: float = parameter(0.52, "yr-1", 0, 50,
        "Rate at which dead twigs fragment into the soil's carbon pools, in moist soil at 25 °C", _FATES)
    branch_fragmentation: float = parameter(0.383, "yr-1", 0, 50,
        "Rate at which dead branches fragment into the soil's carbon pools, in moist soil at 25 °C", _FATES)
    trunk_fragmentation: float = parameter(0.19, "yr-1", 0, 50,
        "Rate at which dead trunks fragment into the soil's carbon pools, in moist soil at 25 °C", _FATES)
    leaf_fragmentation: float = parameter(1, "yr-1", 0, 50,
        "Rate at which dead leaves, fine roots and seed fragment into the soil's carbon pools, in moist soil at 25 °C",
        _FATES)
    fragmentation_q10: float = parameter(1.5, "1", 1, 4,
        "Factor by which the fragmentation of litter and dead wood rises with 10 K of warming", _CLM)
    humified_fraction: float = parameter(0.2, "1", 0, 0.9,
        "Share of the decaying metabolic and structural litter that becomes humus; the rest is respired", _OURS)
    leaf_fast_fraction: float = parameter(0.8, "1", 0, 1,
        "Share of fragmented leaves, seed and exudates that becomes metabolic litter; the rest is structural", "GFDL LM4")
    root_fast_fraction: float = parameter(0.3, "1", 0, 1,
        "Share of fragmented fine roots that becomes metabolic litter; the rest is structural", "GFDL LM4")
    wood_fast_fraction: float = parameter(0.2, "1", 0, 1,
        "Share of fragmented dead wood that becomes metabolic litter; the rest is structural", "GFDL LM4")
    decay_depth: float = parameter(0.1, "m", 0.02, 2,
        "E-folding depth of soil carbon under `decay: lloyd_taylor`, or the depth of the soil whose temperature and "
        "moisture drive decay under `ed2`", "Fitted to flux towers; ED-2.2 has 0.2")
    decay_cold_slope: float = parameter(0.24, "K-1", 0, 2,
        "Steepness of the fall of soil carbon decay in cold soil, under `decay: ed2`", _ED_CODE)
    decay_cold: float = parameter(18, "degC", -10, 40,
        "Low soil temperature that halves the decay of soil carbon, under `decay: ed2`", _ED_CODE)
    decay_hot_slope: float = parameter(0.6, "K-1", 0, 2,
        "Steepness of the fall of soil carbon decay in hot soil, under `decay: ed2`", _ED_CODE)
    decay_hot: float = parameter(45, "degC", 25, 70,
        "High soil temperature that halves the decay of soil carbon, under `decay: ed2`", _ED_CODE)
    decay_dry_slope: float = parameter(12, "1", 0, 100,
        "Steepness of the fall of soil carbon decay in dry soil, under `decay: ed2`", _ED_CODE)
    decay_dry: float = parameter(0.48, "1", 0, 1,
        "Relative soil moisture at which dryness halves the decay of soil carbon, under `decay: ed2`", _ED_CODE)
    decay_wet_slope: float = parameter(36, "1", 0, 100,
        "Steepness of the fall of soil carbon decay in waterlogged soil", _ED_CODE)
    decay_wet: float = parameter(0.98, "1", 0.5, 2,
        "Relative soil moisture (0 air-dry, 1 saturated) at which waterlogging halves the decay of soil carbon", _ED_CODE)

    # Stand
    crown_gap: float = parameter(0.1, "1", 0, 0.6,
        "Share of the ground that stays open between the crowns of a full crown layer", f"{_WENG}, Table C3")
    seedling_risk: float = parameter(10, "1", 0, 100,
        "Coefficient in the numerator of the factor by which small size raises `understory_mortality`", f"{_WENG}, eq. 8")
    seedling_risk_damping: float = parameter(2, "1", 0, 100,
        "Coefficient in the denominator of the factor by which small size raises `understory_mortality`", f"{_WENG}, eq. 8")
    seedling_risk_decay: float = parameter(30, "m-1", 1, 1000,
        "Rate at which the extra mortality of seedlings, from suppression or an unsuitable climate, fades with diameter",
        f"{_WENG}, eq. 8")
    growth_memory: float = parameter(3, "yr", 0.1, 50,
        "Memory of the running mean of diameter growth on which survival depends, under `mortality: growth`",
        "After Wyckoff and Clark 2002")
    first_increment: float = parameter(3e-3, "m yr-1", 0, 0.05,
        "Past diameter growth assumed for a recruit or initial plant in full light, under `mortality: growth`", _OURS)
    climate_memory: float = parameter(5, "yr", 1, 100,
        "Memory of the yearly warmth and chilling that seedlings need, and of the water supply that limits leaf area", _OURS)
    arid_depletion: float = parameter(0.4, "1", 0, 1,
        "Mean depletion of the root zone's water above which a dry climate limits leaf area in full, with "
        "`water_limited_lai` on", _OURS)
    least_leaf_allowance: float = parameter(0.1, "1", 0.01, 1,
        "Least share of its target leaf area that a crown keeps in a dry climate, with `water_limited_lai` on", _OURS)
    fatal_shortfall: float = parameter(0.25, "1", 0.01, 1,
        "Relative shortfall of yearly warmth or chilling at which no seedling establishes, under `recruitment: niche`",
        _OURS)
    unsuited_mortality: float = parameter(0.5, "yr-1", 0, 10,
        "Extra mortality of the smallest seedlings where the climate allows none to establish, under `recruitment: niche`",
        _OURS)
    least_tree_dbh: float = parameter(0.05, "m", 0, 1,
        "Least stem diameter of the trees counted in the outputs `StemVolume`, `DominantHeight` and `MeanDiameter`", _OURS)
    fusion_tolerance: float = parameter(0.25, "1", 0, 0.9,
        "Relative difference in stem diameter within which cohorts of seedlings fuse", _OURS)
    fusion_halving_dbh: float = parameter(1, "m", 0.01, 100,
        "Stem diameter at which the tolerance for fusing cohorts is half of `fusion_tolerance`", _OURS)
    group_tolerance: float = parameter(0.5, "1", 0, 1,
        "Relative difference in leaf and branch area per crown area within which the cohorts of one type and layer share "
        "one energy balance. At 0 each cohort has its own", _OURS)
    group_embolism: float = parameter(0.15, "1", 0, 1,
        "Share of a stem's hydraulic conductance whose loss gives each cohort of its type its own energy and water balance",
        _OURS)
    least_density: float = parameter(1e-7, "m-2", 1e-12, 1e-4,
        "Density of stems below which a cohort is removed", _OURS)
    large_tree_dbh: float = parameter(1, "m", 0.1, 10,
        "Stem diameter at the midpoint of the rise in canopy mortality with size, under `large_trees: h1`",
        f"{_WENG}, Table 2")
    large_tree_steepness: float = parameter(15, "m-1", 1, 100,
        "Steepness of the rise in canopy mortality with stem diameter, under `large_trees: h1`", f"{_WENG}, Table 2")
    large_tree_risk: float = parameter(10, "1", 1, 100,
        "Mortality of the largest canopy trees as a multiple of `canopy_mortality`, under `large_trees: h1`",
        f"{_WENG}, Table 2")
    closure_band: float = parameter(0.6, "1", 1e-6, 1.5,
        "Half-width, in the logarithm of height, of the band around a crown layer's closure height in which plants change "
        "layers gradually, under `crown_sorting: smooth`", _OURS)
    overtopping_time: float = parameter(5, "yr", 0.1, 100,
        "Mean time for which a plant at a crown layer's closure height keeps its layer, under `crown_sorting: smooth`",
        _OURS)
    growth_variation: float = parameter(0.3, "1", 0, 0.5,
        "Coefficient of variation of stem diameter among trees that grew up together in equal light", _OURS)
    first_growth_efficiency: float = parameter(0.04, "1", 0, 0.3,
        "Carbon for roots and wood as a share of the leaves' carboxylation capacity, assumed only to set the stored "
        "carbon of the initial stand", f"{_OURS}: the mean of the built-in types in balance")
    competitive_exclusion: float = parameter(3, "1", 0, 100,
        "Exponent of height in a plant's advantage in the contest for a crown layer, under `crown_sorting: weighted`", _OURS)
    greatest_spread: float = parameter(1, "1", 1, 5,
        "Greatest factor by which crown areas spread in an open stand; with 1, crowns do not spread", _NOTE)
    spread_rate: float = parameter(0.005, "d-1", 0, 1,
        "Daily change in the spread of crowns, as a share of the range from 1 to `greatest_spread`", _OURS)
    spread_closure: float = parameter(0.8, "1", 0.1, 1,
        "Canopy cover below which crowns spread toward `greatest_spread`, and above which they draw in", _FATES)

    # Patches
    disturbed_fraction: float = parameter(1, "1", 0, 1,
        "Share of the crown area of dead canopy trees that becomes a gap, with `disturbance.treefall` on; 0 is the "
        "perfect plasticity approximation, and 1 is as in ED", _NOTE)
    impact_mortality: float = parameter(0.55983, "1", 0, 1,
        "Share of the woody understory in a new gap that falling trees kill, with `disturbance.treefall` on", _NOTE)
    gap_height: float = parameter(5, "m", 0, 100,
        "Height that a dying canopy tree must exceed to open a gap, with `disturbance.treefall` on", _OURS)
    patch_tolerance: float = parameter(0.2, "1", 0, 2,
        "Relative difference between two patches' height profiles of wood carbon within which the patches fuse", _NOTE)
    least_profile_biomass: float = parameter(0.05, "kg m-2", 1e-6, 5,
        "Carbon added to each height class when patches are compared for fusion, so that bare patches count as alike", _OURS)
    least_patch_area: float = parameter(1e-4, "1", 1e-9, 0.01,
        "Share of the cell below which a patch is fused with another; a gap waits until it covers this share divided by "
        "`disturbance.max_patches`", _OURS)

    # Fire
    fire_danger_rate: float = parameter(3.7e-4, "K-2", 1e-6, 0.01,
        "Rate at which the chance that an ignition starts a wildfire rises with the Nesterov index of dry weather", _FATES)
    drying_ratio: float = parameter(66000, "K2 cm-1", 100, 1e6,
        "Product of the Nesterov index and a dead fuel's surface-to-volume ratio at which its moisture falls to 1/e", _FATES)
    fuel_carbon: float = parameter(0.45, "1", 0.3, 0.6, "Carbon per dry mass of fuel", _NOTE)
    fuel_heat: float = parameter(18000, "kJ kg-1", 1e4, 3e4,
        "Heat of combustion per dry mass of fuel, for the spread and intensity of wildfire", _FATES)
    fuel_particle_density: float = parameter(513, "kg m-3", 200, 1000,
        "Density of fuel particles, for the spread of wildfire", _FATES)
    fuel_minerals: float = parameter(0.055, "1", 0, 0.3,
        "Share of the dry mass of fuel that is mineral and does not burn", _FATES)
    mineral_damping: float = parameter(0.41739, "1", 0.1, 1,
        "Factor by which the minerals in fuel damp combustion, in the spread of wildfire", _FATES)
    greatest_grass_burn: float = parameter(0.8, "1", 0, 0.99,
        "Greatest share of the shoots of live grass that a fire burns", "FATES's program")
    open_fire_wind: float = parameter(0.6, "1", 0.01, 1,
        "Wind speed at a wildfire's flames in the open, as a share of the wind speed in the forcing", "Thonicke et al. 2010")
    sheltered_fire_wind: float = parameter(0.4, "1", 0.01, 1,
        "Wind speed at a wildfire's flames under woody crowns, as a share of the wind speed in the forcing",
        "Thonicke et al. 2010")
    longest_fire: float = parameter(240, "min", 1, 1440,
        "Time for which a wildfire spreads at the greatest fire danger", _FATES)
    fire_duration_slope: float = parameter(11.06, "1", 0, 100,
        "Steepness of the rise of a wildfire's duration with fire danger", _FATES)
    least_fire_intensity: float = parameter(50, "kW m-1", 0, 1e4,
        "Intensity of the fire front below which a wildfire goes out", _FATES)
    least_burnt_share: float = parameter(0.005, "1", 1e-6, 0.2,
        "Share of a patch that small wildfires must add up to before their ground burns and becomes a new patch", _OURS)
    fire_season: float = parameter(0.5, "yr", 0, 10,
        "Time since burning within which patches burnt by wildfire are fused into one", _OURS)
    longest_residence: float = parameter(8, "min", 0.1, 60,
        "Longest time for which a fire heats a stem", "FATES's program")

    # Logging and land use
    road_dbh: float = parameter(0.35, "m", 0, 10,
        "Stem diameter above which logging roads spare a tree", _OURS)
    logging_impact_mortality: float = parameter(0.65, "1", 0, 1,
        "Share of the woody understory left in a logging gap that dies of damage", _NOTE)
    timber_export: float = parameter(0.8, "1", 0, 1,
        "Share of a felled trunk that leaves the site as timber", _FATES)
    clearing_burn: float = parameter(0.5, "1", 0, 1,
        "Share of the slash that is burnt when land is cleared for farming", _FATES)
    grazing_rate: float = parameter(0.005, "d-1", 0, 0.5,
        "Share of a pasture's leaves that is eaten daily", _OURS)
    crop_harvest: float = parameter(0.8, "1", 0, 0.95, "Share of a crop's shoots that is harvested", _OURS)
    crop_harvest_day: float = parameter(244, "d", 1, 360,
        "Day of the year on which crops are harvested in the northern hemisphere; shifted by 180 days in the southern",
        _OURS)
    short_product_share: float = parameter(0.75, "1", 0, 1,
        "Share of harvested timber that becomes short-lived wood products; the rest becomes long-lived ones", _FATES)
    short_product_lifetime: float = parameter(10, "yr", 0.01, 1e4,
        "Mean life of short-lived wood products", _OURS)
    long_product_lifetime: float = parameter(100, "yr", 0.01, 1e4,
        "Mean life of long-lived wood products", _OURS)
    fodder_lifetime: float = parameter(1, "yr", 0.01, 100,
        "Mean time before the carbon in harvested crops and grazed leaves returns to the atmosphere", _OURS)

    # Nutrients
    nitrogen_uptake: float = parameter(30, "kg kg-1 yr-1", 0, 1000,
        "Greatest uptake of nitrogen per fine-root carbon, mycorrhizas included, if nitrogen is simulated", _OURS)
    nitrogen_uptake_half: float = parameter(0.045, "kg m-2", 1e-4, 1,
        "Mineral nitrogen in the soil at which root uptake is half of its greatest, if nitrogen is simulated",
        "Chosen so that nitrogen mildly limits temperate and boreal wood")
    phosphorus_uptake: float = parameter(3, "kg kg-1 yr-1", 0, 100,
        "Greatest uptake of phosphorus per fine-root carbon, mycorrhizas included, if phosphorus is simulated", _OURS)
    phosphorus_uptake_half: float = parameter(0.04, "kg m-2", 1e-4, 1,
        "Labile phosphorus in the soil at which root uptake is half of its greatest, if phosphorus is simulated", _OURS)
    ample_reserve: float = parameter(0.75, "1", 0.05, 1,
        "Fullness of a plant's nutrient reserve above which the nutrient does not limit growth, if nutrients are "
        "simulated", _OURS)
    fixation_cost: float = parameter(12, "kg kg-1", 1, 50,
        "Carbon that a plant respires per nitrogen that its symbionts fix, if nitrogen is simulated", "BiomeE")
    fixation_per_evaporation: float = parameter(6e-7, "kg kg-1", 0, 1e-4,
        "Nitrogen that free-living microbes fix per mass of evapotranspiration, if nitrogen is simulated",
        "CLM5, after Cleveland et al. 1999")
    denitrification: float = parameter(1.5, "yr-1", 0, 100,
        "Rate of loss of mineral nitrogen as gas when neither temperature nor moisture limits decay, if nitrogen is "
        "simulated", _OURS)
    volatilised_fraction: float = parameter(0.05, "1", 0, 0.5,
        "Share of the net mineralisation of nitrogen that escapes as gas, if nitrogen is simulated",
        "After Wang et al. 2010")
    least_humus_nitrogen: float = parameter(0.033, "kg kg-1", 0.005, 0.2,
        "Nitrogen per carbon in humus that forms with no mineral nitrogen, if nitrogen is simulated", _OURS)
    greatest_humus_nitrogen: float = parameter(0.083, "kg kg-1", 0.005, 0.2,
        "Nitrogen per carbon in humus that forms with ample mineral nitrogen, if nitrogen is simulated",
        "After Parton et al. 1988")
    humus_nitrogen_half: float = parameter(0.003, "kg m-2", 1e-5, 1,
        "Mineral nitrogen at which new humus is halfway between its least and greatest nitrogen content, if nitrogen is "
        "simulated", _OURS)
    least_humus_phosphorus: float = parameter(0.002, "kg kg-1", 1e-4, 0.05,
        "Phosphorus per carbon in humus that forms with no labile phosphorus, if phosphorus is simulated", _OURS)
    greatest_humus_phosphorus: float = parameter(0.011, "kg kg-1", 1e-4, 0.05,
        "Phosphorus per carbon in humus that forms with ample labile phosphorus, if phosphorus is simulated",
        "After Parton et al. 1988")
    humus_phosphorus_half: float = parameter(0.01, "kg m-2", 1e-5, 1,
        "Labile phosphorus at which new humus is halfway between its least and greatest phosphorus content, if phosphorus "
        "is simulated", _OURS)
    nutrient_depth: float = parameter(1, "m", 0.05, 20,
        "Depth of the soil in whose water nutrients dissolve, for leaching, if nutrients are simulated", _OURS)
    soluble_nitrogen: float = parameter(0.2, "1", 0, 1,
        "Share of the mineral nitrogen that is in solution and can leach, if nitrogen is simulated", _OURS)
    soluble_phosphorus: float = parameter(0.001, "1", 0, 1,
        "Share of the labile phosphorus that is in solution and can leach, if phosphorus is simulated", _OURS)
    soluble_humus: float = parameter(2.5e-4, "1", 0, 0.01,
        "Share of the nutrients in humus that is in solution and can leach, if nutrients are simulated", _OURS)
    phosphorus_weathering: float = parameter(1e-5, "kg m-2 yr-1", 0, 0.01,
        "Phosphorus that weathers from rock, if phosphorus is simulated; about 5e-5 in young soils and 3e-6 in the oldest",
        "After Wang et al. 2010")
    sorption: float = parameter(0.05, "yr-1", 0, 10,
        "Rate at which labile phosphorus is sorbed to secondary minerals, if phosphorus is simulated",
        "After Yang et al. 2014")
    desorption: float = parameter(0.0026, "yr-1", 1e-5, 10,
        "Rate at which phosphorus in secondary minerals becomes labile, if phosphorus is simulated",
        "After Yang et al. 2014")
    labile_phosphorus: float = parameter(0.005, "kg m-2", 0, 0.5,
        "Initial labile phosphorus in the soil, which a spin-up restores when it solves for the steady state, if "
        "phosphorus is simulated", _OURS)
    first_mineral_nitrogen: float = parameter(0.001, "kg m-2", 0, 0.5,
        "Initial mineral nitrogen in the soil, which also sets the nitrogen content of the initial humus, if nitrogen is "
        "simulated", _OURS)
    first_reserve: float = parameter(0.85, "1", 0, 1,
        "Initial fullness of the plants' nutrient reserves, if nutrients are simulated", _OURS)
    first_fine_nitrogen: float = parameter(0.02, "kg kg-1", 0, 0.1,
        "Initial nitrogen per carbon in dead leaves, dead fine roots and metabolic litter, if nitrogen is simulated", _OURS)
    first_coarse_nitrogen: float = parameter(0.006, "kg kg-1", 0, 0.1,
        "Initial nitrogen per carbon in dead wood and structural litter, if nitrogen is simulated", _OURS)
    first_litter_phosphorus: float = parameter(0.07, "kg kg-1", 0, 1,
        "Initial phosphorus per nitrogen in litter and dead wood, if phosphorus is simulated", _OURS)
    excreted_nutrients: float = parameter(0.8, "1", 0, 1,
        "Share of the nutrients in grazed leaves that livestock return to the pasture, if nutrients are simulated", _OURS)
