"""Scratch space that carries numbers from one process to the next within a step. Each thread has one."""

from crownwise.jit.records import Floats, Record, derived
from crownwise.state.cohorts import CAPACITY, MAX_CROWN_LAYERS, MAX_TYPES
from crownwise.state.parameters.soils import SOIL_SLOTS
from crownwise.state.patch import RADIATORS, STABILITY_NODES
from crownwise.state.report import Report

VISIBLE, INFRARED, THERMAL = range(3)
#: Height classes in the biomass profile by which patches fuse.
PROFILE_CLASSES = 8
CURVE_NODES, CURVE_COLUMNS = 513, 8


class Weather(Record):
    """One step's weather, in the forms that the processes use."""

    seconds: float = derived("s", "Length of the step")
    steps_left: float = derived("1", "Steps left in the day, this one included")
    cos_zenith: float = derived("1", "Mean over the sunlit part of the step")
    beam: Floats = derived("W m-2", "Direct sunlight by band", 2)
    diffuse: Floats = derived("W m-2", "Diffuse sunlight by band", 2)
    shortwave: float = derived("W m-2", "All sunlight")
    longwave: float = derived("W m-2", "Incoming longwave radiation")
    temperature: float = derived("degC", "Air temperature")
    pressure: float = derived("Pa", "Air pressure")
    humidity: float = derived("kg kg-1", "Specific humidity")
    density: float = derived("kg m-3", "Air density")
    wind: float = derived("m s-1", "Wind speed, gusts included")
    steady_wind: float = derived("m s-1", "Wind speed")
    wind_x: float = derived("m s-1", "Wind toward the east; all of it, if the direction is unknown")
    wind_y: float = derived("m s-1", "Wind toward the north")
    run_on: float = derived("kg m-2 s-1", "Water that arrives over the surface")
    potential_evaporation: float = derived("kg m-2 s-1", "Of a reference grass")
    rain: float = derived("kg m-2 s-1", "Rainfall")
    snow: float = derived("kg m-2 s-1", "Snowfall")
    co2: float = derived("ppm", "CO2 mole fraction")


class Stack(Record, length=MAX_CROWN_LAYERS + 1):
    """Diffuse radiation at the top of each crown layer, and at the ground."""

    source_up: Floats = derived("W m-2", "What a layer or the ground emits or scatters upward")
    source_down: Floats = derived("W m-2", "What a layer emits or scatters downward")
    albedo: Floats = derived("1", "Reflectance of everything below")
    beam: Floats = derived("1", "Share of the direct beam that arrives")
    down: Floats = derived("W m-2", "Downward flux")
    up: Floats = derived("W m-2", "Upward flux")
    incident: Floats = derived("W m-2", "Flux onto a layer from both sides")


class Leaves(Record, length=CAPACITY):
    """Each group of crowns in this step. Amounts are per plant."""

    water: Floats = derived("kg", "Intercepted water and snow on the crown")
    enthalpy: Floats = derived("J", "Enthalpy of the crown and that water")
    beam_transmittance: Floats = derived("1", "Share of the beam that a crown lets through")
    beam_extinction: Floats = derived("1", "Extinction of the beam per plant area")
    beam_up: Floats = derived("1", "Share of the beam scattered upward")
    beam_down: Floats = derived("1", "Share of the beam scattered downward")
    scratch: Floats = derived("1", "For a sum by layer")
    shortwave: Floats = derived("W", "Sunlight absorbed")
    light: Floats = derived("W", "Visible light absorbed by leaves")
    sunlit: Floats = derived("1", "Share of the top of a crown that the beam reaches")
    stress: Floats = derived("1", "Factor on leaf capacity, from dry soil")
    margin: Floats = derived("kg m-2 s-1", "Net carbon uptake of the crown's lowest leaves")
    light_extinction: Floats = derived("1", "Decay of that light per plant area")
    temperature: Floats = derived("degC", "Crown temperature")
    wet_fraction: Floats = derived("1", "Share of the plant area under water or snow")
    assimilation: Floats = derived("kg s-1", "Net carbon uptake by leaves that have water enough")
    respiration: Floats = derived("kg s-1", "Leaf respiration")
    stomata: Floats = derived("kg s-1", "Stomatal conductance with water enough")
    supply: Floats = derived("kg s-1", "The most that the roots can deliver")
    sap_enthalpy: Floats = derived("J kg-1", "Enthalpy of that water")
    boundary: Floats = derived("kg m-2 s-1", "Boundary-layer conductance of one side of a leaf")
    evaporation: Floats = derived("kg s-1", "Evaporation from the wet crown, less dew")
    transpiration: Floats = derived("kg s-1", "Transpiration")
    new_enthalpy: Floats = derived("J", "Enthalpy at the end of the step")
    new_water: Floats = derived("kg", "Water on the crown at the end of the step")
    deficit: Floats = derived("kg kg-1", "Saturation humidity of the crown less that of the canopy air")
    root_metabolism: Floats = derived("1", "Factor on root respiration, from temperature")
    stem_metabolism: Floats = derived("1", "Factor on sapwood respiration, from temperature")
    buried_metabolism: Floats = derived("1", "The part of that for the sapwood below the ground")
    halved: Floats = derived("1", "Gross photosynthesis of a crown half as dense, over that of this one")
    by_area: Floats = derived("kg m-2 s-1", "Gross photosynthesis that cohorts share by their leaf area")
    by_light: Floats = derived("kg s-1", "Gross photosynthesis that they share by their light")
    by_water: Floats = derived(
        "kg m-2 s-1", "Net uptake at a stomatal conductance equal to the boundary layer's"
    )
    thirst: Floats = derived(
        "kg m-2", "Roots per leaf area that could supply leaves with no stomatal resistance"
    )


class Sorting(Record, length=CAPACITY):
    """Each cohort in the contest for a crown layer."""

    cover: Floats = derived("1", "Share of the ground under its crowns")
    log_height: Floats = derived("1", "Logarithm of its height in m")
    share: Floats = derived("1", "Share of its plants that change layers")


class Linear(Record, length=CAPACITY):
    """Each crown's fluxes as straight lines in its temperature, and that in its surroundings."""

    constant: Floats = derived("degC", "Temperature when the three drivers are zero")
    by_air: Floats = derived("1", "Its slope in canopy air temperature")
    by_humidity: Floats = derived("K", "Its slope in canopy air humidity")
    by_longwave: Floats = derived("K m2 W-1", "Its slope in incident longwave")
    emission: Floats = derived("W", "One side's emission at 0 °C")
    emission_slope: Floats = derived("W K-1", "Its slope")
    saturation: Floats = derived("kg kg-1", "Saturation humidity at 0 °C")
    saturation_slope: Floats = derived("K-1", "Its slope")
    heat_conductance: Floats = derived("W K-1", "Conductance for sensible heat")
    wet_conductance: Floats = derived("kg s-1", "Conductance from the wet surface")
    wet_fixed: Floats = derived("kg s-1", "Evaporation where it empties the crown")
    dry_conductance: Floats = derived("kg s-1", "Conductance through the stomata")
    dry_fixed: Floats = derived("kg s-1", "Transpiration where the roots limit it")


class Ground(Record):
    """The ground's surface in this step."""

    albedo: Floats = derived("1", "Albedo by band", 2)
    shortwave: float = derived("W m-2", "Sunlight absorbed")
    snowy: int = derived("1", "1 if there was any snow at the start of the step")
    snow_layers: int = derived("1", "Snow layers that conduct heat; none for a dusting")
    free_temperature: float = derived("degC", "The top node's temperature if no heat entered it")
    resistance: float = derived("m2 K W-1", "Skin temperature above that, per heat conducted")
    greatest_melt: float = derived("W m-2", "Heat that would melt all the snow")
    conductance: float = derived("kg m-2 s-1", "Conductance to the canopy air")
    vapour_conductance: float = derived("kg m-2 s-1", "Conductance for evaporation")
    pore_humidity: float = derived("1", "Relative humidity at the surface")
    greatest_evaporation: float = derived("kg m-2 s-1", "Evaporation that the store allows")
    water_enthalpy: float = derived("J kg-1", "Enthalpy of the water that evaporates")
    snow_share: float = derived("1", "Share of that water which comes from the snow")
    soil_water_enthalpy: float = derived("J kg-1", "Enthalpy of the part from the soil")
    snow_water_enthalpy: float = derived("J kg-1", "Enthalpy of the part from the snow")
    temperature: float = derived("degC", "Skin temperature")
    melt: float = derived("W m-2", "Heat that melts snow at the skin")
    basal_melt: float = derived("kg m-2", "Snow that the soil's heat has melted from the pack's base")
    heat: float = derived("W m-2", "Heat that enters the ground, melt included")
    evaporation: float = derived("kg m-2 s-1", "Evaporation, less dew")
    rain: float = derived("kg m-2", "Liquid water that arrives")
    rain_enthalpy: float = derived("J m-2", "Its enthalpy")
    snow: float = derived("kg m-2", "Snow that arrives")
    snow_enthalpy: float = derived("J m-2", "Its enthalpy")


class Balance(Record):
    """The small system left when the crowns and the ground are eliminated.

    A response is a constant, then slopes in canopy air temperature, humidity and incident longwave.
    """

    emission: Floats = derived("W m-2", "Response of each radiator's emission", RADIATORS, 4)
    heat: Floats = derived("W m-2", "Response of each radiator's sensible heat", RADIATORS, 4)
    vapour: Floats = derived("kg m-2 s-1", "Response of each radiator's vapour flux", RADIATORS, 4)
    matrix: Floats = derived("1", "The equations for incident longwave", RADIATORS - 1, RADIATORS + 2)
    mismatch: Floats = derived("1", "Richardson number less the table's, at each node", STABILITY_NODES)
    incident: Floats = derived("W m-2", "Longwave onto each radiator", RADIATORS)
    ground: Floats = derived("degC", "Response of the skin temperature", 4)
    ground_saturation: Floats = derived("kg kg-1", "Its saturation humidity at 0 °C, and the slope", 2)
    air_temperature: float = derived("degC", "Canopy air temperature at the end of the step")
    air_humidity: float = derived("kg kg-1", "Canopy air humidity at the end of the step")
    vapour_enthalpy: float = derived("J kg-1", "Enthalpy of all vapour that moves in this step")
    conductance: float = derived("kg m-2 s-1", "Conductance from canopy air to the atmosphere")
    stability: float = derived("1", "z/L")
    drag: float = derived("1", "Friction velocity over wind speed")
    screen: float = derived("1", "Share of the way from canopy air to free air, 2 m up")
    heat_to_air: float = derived("W m-2", "Sensible heat from crowns and ground")
    vapour_to_air: float = derived("kg m-2 s-1", "Vapour from crowns and ground")


class Tridiagonal(Record, length=SOIL_SLOTS + 8):
    lower: Floats = derived("1", "Coefficient of the node above")
    diagonal: Floats = derived("1", "Coefficient of the node itself")
    upper: Floats = derived("1", "Coefficient of the node below")
    right: Floats = derived("1", "Right-hand side, and then the solution")


class Column(Record, length=SOIL_SLOTS + 8):
    """Snow, soil and rock nodes, from the top, for heat conduction."""

    temperature: Floats = derived("degC", "Temperature at the start of the step")
    capacity: Floats = derived("J m-2 K-1", "Apparent heat capacity")
    half_resistance: Floats = derived("m2 K W-1", "Thermal resistance from the centre to a face")
    flux: Floats = derived("W m-2", "Heat that enters through the top face")
    system: Tridiagonal


class Flow(Record, length=SOIL_SLOTS):
    """Soil layers, for water flow. A flux at index k enters layer k through its top."""

    saturation: Floats = derived("1", "Share of the pores that water and ice fill")
    suction: Floats = derived("m", "Matric suction")
    suction_slope: Floats = derived("m3 kg-1", "Its change with the layer's water")
    available: Floats = derived("kg m-2", "Liquid water above the residual")
    flux: Floats = derived("kg m-2 s-1", "Downward flux")
    by_above: Floats = derived("s-1", "Its slope in the water of the layer above")
    by_below: Floats = derived("s-1", "Its slope in the water of the layer below")
    shortfall: Floats = derived("kg m-2", "Water that a layer held by the water table lacks")
    free_layers: int = derived("1", "Layers above those that the water table holds")
    gain: Floats = derived("kg m-2", "Water that a layer gains from the held fluxes")
    moved: Floats = derived("kg m-2", "Water moved downward")
    system: Tridiagonal


class Roots(Record, length=MAX_TYPES):
    uptake: Floats = derived(
        "s-1", "Greatest uptake per root carbon, by type and layer", MAX_TYPES, SOIL_SLOTS
    )
    thawed: Floats = derived("1", "Liquid share of each layer's water", SOIL_SLOTS)
    greatest: Floats = derived("kg m-1 s-1", "The most that a length of root may take from it", SOIL_SLOTS)
    supply: Floats = derived("s-1", "Greatest uptake per root carbon")
    stress: Floats = derived("1", "Factor on leaf capacity, from dry soil")
    sap_enthalpy: Floats = derived("J kg-1", "Enthalpy of the water taken up")
    temperature: Floats = derived("degC", "Mean temperature of the roots")
    potential: Floats = derived("kg m-1 s-1", "Matric flux potential of each layer, times 2 pi", SOIL_SLOTS)


class Network(Record, length=MAX_TYPES):
    """Plant hydraulics. Conductances are per root carbon. `hydraulics/vulnerability.py` explains the Kirchhoff potential."""

    conductance: Floats = derived("s-1 MPa-1", "Of each type's root system")
    kirchhoff: Floats = derived("MPa", "Of the soil, as each type's roots meet it")
    layer_conductance: Floats = derived("s-1 MPa-1", "By type and layer", MAX_TYPES, SOIL_SLOTS)
    layer_kirchhoff: Floats = derived("MPa", "By type and layer", MAX_TYPES, SOIL_SLOTS)
    curves: Floats = derived("1", "Each type's vulnerability table", MAX_TYPES * CURVE_NODES * CURVE_COLUMNS)


class Stems(Record, length=CAPACITY):
    """Plant hydraulics: the mean plant of each group of crowns."""

    height: Floats = derived("m", "Height")
    full_leaf_area: Floats = derived("m2", "Leaf area in full leaf")
    conductance: Floats = derived("kg s-1 MPa-1", "Of the stem, with no embolism")
    capacity: Floats = derived("kg", "Water that leaves and sapwood hold at saturation")
    sap: Floats = derived("kg", "Water in leaves and sapwood")
    suction: Floats = derived("MPa", "Suction at the top of the stem")
    embolism: Floats = derived("1", "Share of the stem's conductance that was lost at the start of the step")
    conducting: Floats = derived("1", "Share that a stem with no past embolism would keep at that suction")
    slope: Floats = derived("MPa-1", "Its slope in suction")
    uptake: Floats = derived("kg s-1", "What the roots deliver")


class FuelBed(Record, length=8):
    """By fuel class."""

    load: Floats = derived("kg m-2", "Dry mass that carries the fire")
    surface_to_volume: Floats = derived("cm-1", "Of its particles")
    moisture: Floats = derived("1", "Water per dry mass")
    extinction: Floats = derived("1", "The moisture at which it does not burn")
    burnt: Floats = derived("1", "Share that burns")
    bulk_density: float = derived("kg m-3", "Of the whole bed")


class Decay(Record):
    """What the step is worth, for the nutrients that follow its carbon."""

    years: float = derived("yr", "Time at the best rate of decay")
    fragmentation_years: float = derived("yr", "Time of fragmentation at 25 °C")


class Work(Record):
    weather: Weather
    stack: Stack
    leaves: Leaves
    sorting: Sorting
    linear: Linear
    ground: Ground
    balance: Balance
    column: Column
    flow: Flow
    roots: Roots
    report: Report
    decay: Decay
    fuel: FuelBed
    stems: Stems
    network: Network
    profiles: Floats = derived("kg m-2", "Two patches' biomass profiles", 2, PROFILE_CLASSES * MAX_TYPES)
