"""What one step tells the outside. Every output is a mean of these, or a value from `Condition`."""

from crownwise.jit.compiler import formula
from crownwise.jit.lanes import blocks
from crownwise.jit.records import Floats, Record, field, flat
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.soils import MAX_SOIL_LAYERS

_HEAT, _MASS = "W m-2", "kg m-2 s-1"


class Report(Record, length=MAX_SOIL_LAYERS):
    """Sums of reports over patches and steps are reports too; `weight` turns them into means."""

    weight: float = field("1", "Steps summed, weighted by area")
    unconverged: float = field("1", "Share of steps whose energy balance or sap flow did not converge")

    shortwave_down: float = field(_HEAT, "Incoming shortwave radiation")
    shortwave_up: float = field(_HEAT, "Reflected shortwave radiation")
    longwave_down: float = field(_HEAT, "Incoming longwave radiation")
    longwave_up: float = field(_HEAT, "Outgoing longwave radiation")
    net_shortwave: float = field(_HEAT, "Absorbed shortwave radiation")
    net_radiation: float = field(_HEAT, "Net radiation, shortwave and longwave together")
    sensible_heat: float = field(_HEAT, "Sensible heat flux to the atmosphere")
    latent_heat: float = field(_HEAT, "Latent heat flux to the atmosphere")
    ground_heat: float = field(_HEAT, "Heat flux into the soil or snow surface")
    carried_heat: float = field(
        _HEAT,
        "Net enthalpy that moving water and air bring to the land, less the net energy that photosynthesis stores",
    )
    albedo_weight: float = field(_HEAT, "Incoming shortwave, plus a glimmer that defines albedo at night")
    weighted_albedo: float = field(_HEAT, "Albedo times its weight")

    precipitation: float = field(_MASS, "Precipitation: rain and snow together")
    snowfall: float = field(_MASS, "Snowfall")
    evaporation: float = field(_MASS, "Evapotranspiration: the total flux of water vapour to the atmosphere")
    transpiration: float = field(_MASS, "Transpiration")
    canopy_evaporation: float = field(_MASS, "Evaporation of water and snow intercepted by crowns, less dew")
    ground_evaporation: float = field(_MASS, "Evaporation from soil and snow, less dew")
    runoff: float = field(_MASS, "Surface runoff")
    drainage: float = field(
        _MASS,
        "Subsurface runoff: baseflow where groundwater is simulated, and otherwise drainage from the soil's bottom",
    )
    recharge: float = field(_MASS, "Water that leaves through the bottom of the soil")
    interflow: float = field(
        _MASS, "Water that flows out of the soil down the hillslope, and joins the groundwater"
    )
    ice_runoff: float = field(
        _MASS, "Snow that leaves as ice, from a snowpack that has reached its greatest mass"
    )
    snowmelt: float = field(
        _MASS, "Snowmelt: water that leaves the bottom of the snowpack, less the rain on the pack"
    )
    infiltration: float = field(_MASS, "Water that enters the soil's surface")

    potential_evaporation: float = field(
        _MASS,
        "Potential evaporation from a well-watered reference grass; in the daily water balance, from open water",
    )
    run_on: float = field(_MASS, "Water that flows onto the cell over the surface")
    soil_evaporation: float = field(_MASS, "Evaporation from the soil alone, less dew")
    ground_water: float = field(_MASS, "Liquid water that reaches the soil, or a host's ground")
    ground_snow: float = field(_MASS, "Snow that reaches the ground")
    ground_carried_heat: float = field(_HEAT, "Net enthalpy that water carries into a host's ground")

    gpp: float = field(_MASS, "Gross primary production of carbon")
    npp: float = field(_MASS, "Net primary production of carbon")
    autotrophic_respiration: float = field(_MASS, "Carbon respired by plants")
    heterotrophic_respiration: float = field(_MASS, "Carbon respired by decomposers")
    soil_respiration: float = field(_MASS, "Carbon respired by decomposers, and by fine and coarse roots")
    nee: float = field(
        _MASS,
        "Net ecosystem exchange: carbon that passes to the atmosphere as CO2, without fire or harvested products",
    )
    seed_rain: float = field(_MASS, "Carbon in seed from outside the cell")
    litter_fall: float = field(_MASS, "Carbon in litter that reaches the ground")

    stress: float = field("Pa", "Shear stress on the surface")
    stress_x: float = field("Pa", "Shear stress on the surface, toward the east")
    stress_y: float = field("Pa", "Shear stress on the surface, toward the north")
    friction_velocity: float = field("m s-1", "Friction velocity")

    air_temperature: float = field("K", "Air temperature at the reference height")
    screen_temperature: float = field(
        "K", "Air temperature 2 m above the displacement height plus the roughness length"
    )
    screen_humidity: float = field(
        "kg kg-1", "Specific humidity 2 m above the displacement height plus the roughness length"
    )
    radiative_temperature: float = field("K", "Radiative temperature of the surface")
    lai: float = field("1", "Leaf area index")
    canopy_height: float = field(
        "m", "Mean height of the plants in the top crown layer, weighted by crown area"
    )
    canopy_water: float = field("kg m-2", "Intercepted water and snow on crowns")
    snow_water: float = field("kg m-2", "Snow water equivalent on the ground")
    snow_depth: float = field("m", "Snow depth")
    snow_cover: float = field("1", "Share of the ground that snow covers")
    groundwater: float = field("kg m-2", "Groundwater under the soil, on its way to the stream")
    vegetation_carbon: float = field("kg m-2", "Carbon in plants and seed")
    soil_carbon: float = field("kg m-2", "Carbon in litter, dead wood and humus")
    litter_carbon: float = field("kg m-2", "Carbon in litter and dead wood that have yet to fragment")

    fire_emission: float = field(_MASS, "Carbon that fire sends to the atmosphere")
    burnt: float = field("1", "Share of the ground that burns")
    harvest: float = field(_MASS, "Carbon that leaves as timber, crops and grazed leaves")
    unmet_harvest: float = field(_MASS, "Carbon that a harvest was to take and did not find")
    products: float = field(
        "kg m-2", "Carbon in harvested products, which is not counted in the land's carbon"
    )
    product_decay: float = field(_MASS, "Carbon that harvested products return to the atmosphere")
    sap_flow: float = field(_MASS, "Water that passes from roots to stems")
    sap_gain: float = field(_MASS, "Net gain of the water stored in leaves and sapwood")
    plant_water: float = field("kg m-2", "Water in leaves and sapwood")
    foliage: float = field("1", "Leaf area index in full leaf, which weights the means of plant water status")
    leaf_potential: float = field("MPa", "Water potential of the leaves, as a mean weighted by leaf area")
    embolism: float = field(
        "1", "Share of the stems' hydraulic conductance that is lost, as a mean weighted by leaf area"
    )
    drought_stress: float = field(
        "1",
        "Drought stress from 0 to 1: the share of hydraulic conductance lost at the root crown (in the daily "
        "water balance, by the whole plant), times the share of leaves that are out",
    )
    fuel_moisture: float = field("1", "Live fuel moisture: water in live leaves per their dry mass")
    dawn_foliage: float = field(
        "1", "Leaf area index in full leaf in the step before sunrise, and otherwise 0"
    )
    predawn_potential: float = field(
        "MPa", "Water potential of the leaves before sunrise; in the daily water balance, of the whole plant"
    )
    noon_foliage: float = field(
        "1", "Leaf area index in full leaf in the step of solar noon, and otherwise 0"
    )
    midday_potential: float = field("MPa", "Water potential of the leaves at solar noon")
    # From here to the layers, only runs with nutrients sum the fields. Each element's is next to the other's.
    nitrogen_deposition: float = field(_MASS, "Nitrogen added by atmospheric deposition and fertiliser")
    phosphorus_deposition: float = field(_MASS, "Phosphorus added by atmospheric deposition and fertiliser")
    nitrogen_seed_rain: float = field(_MASS, "Nitrogen in seed from outside the cell")
    phosphorus_seed_rain: float = field(_MASS, "Phosphorus in seed from outside the cell")
    nitrogen_uptake: float = field(_MASS, "Nitrogen that roots take from the soil")
    phosphorus_uptake: float = field(_MASS, "Phosphorus that roots take from the soil")
    nitrogen_mineralisation: float = field(_MASS, "Nitrogen that decay releases, less what it immobilises")
    phosphorus_mineralisation: float = field(
        _MASS, "Phosphorus that decay releases, less what it immobilises"
    )
    nitrogen_leaching: float = field(_MASS, "Mineral nitrogen in the water that leaves the soil")
    phosphorus_leaching: float = field(_MASS, "Mineral phosphorus in the water that leaves the soil")
    nitrogen_organic_leaching: float = field(
        _MASS, "Dissolved organic nitrogen in the water that leaves the soil"
    )
    phosphorus_organic_leaching: float = field(
        _MASS, "Dissolved organic phosphorus in the water that leaves the soil"
    )
    nitrogen_harvest: float = field(_MASS, "Nitrogen that leaves in timber, crops and livestock")
    phosphorus_harvest: float = field(_MASS, "Phosphorus that leaves in timber, crops and livestock")
    nitrogen_litter: float = field(_MASS, "Nitrogen in the litter that a host's soil receives")
    phosphorus_litter: float = field(_MASS, "Phosphorus in the litter that a host's soil receives")
    plant_nitrogen: float = field("kg m-2", "Nitrogen in plants")
    plant_phosphorus: float = field("kg m-2", "Phosphorus in plants")
    leaf_nitrogen: float = field("kg m-2", "Nitrogen in leaves")
    leaf_phosphorus: float = field("kg m-2", "Phosphorus in leaves")
    soil_nitrogen: float = field("kg m-2", "Nitrogen in litter, dead wood and humus")
    soil_phosphorus: float = field("kg m-2", "Phosphorus in litter, dead wood and humus")
    mineral_nitrogen: float = field("kg m-2", "Mineral nitrogen in the soil, which roots can take up")
    mineral_phosphorus: float = field("kg m-2", "Labile phosphorus in the soil, which roots can take up")
    nitrogen_fixation: float = field(_MASS, "Nitrogen that free-living microbes and symbionts fix")
    nitrogen_gas: float = field(_MASS, "Nitrogen that the soil loses as gas")
    nitrogen_fire: float = field(_MASS, "Nitrogen that fire sends to the atmosphere")
    phosphorus_weathering: float = field(_MASS, "Phosphorus that weathers from rock")
    sorbed_phosphorus: float = field("kg m-2", "Phosphorus in secondary minerals")
    fed_foliage: float = field(
        "1", "Leaf area index in full leaf, which weights the mean of nutrient sufficiency"
    )
    nutrient_sufficiency: float = field(
        "1",
        "Factor that nutrients put on the growth of wood and seed (1 is no limit), as a mean weighted by leaf area",
    )
    soil_water: Floats = field("kg m-2", "Liquid water and ice in each soil layer")
    soil_temperature: Floats = field("K", "Temperature of each soil layer")
    root_uptake: Floats = field(_MASS, "Water that roots take from each soil layer")


#: The fields whose sums over time are amounts that a host must get in full.
FLUXES = (
    *(name for name, own in Report.fields.items() if own.unit in (_HEAT, _MASS) and "albedo" not in name),
    *("stress_x", "stress_y", "burnt"),
)


@formula
def add_report(running: Report, weight: float, report: Report) -> None:
    sums, values = flat(running), flat(report)
    for k in blocks(len(sums)):
        sums[k] += weight * values[k]


_LAYERED = tuple(Report.slot(name) for name in ("soil_water", "soil_temperature", "root_uptake"))
_NUTRIENTS = Report.slot("nitrogen_deposition")


@formula
def add_step(one: Report, other: Report, weight: float, report: Report, layers: int, nutrients: int) -> None:
    """`add_report` to two sums at once, without the fields that are zero at every step of the run."""
    first, second, values = flat(one), flat(other), flat(report)
    for k in blocks(_LAYERED[0] if nutrients else _NUTRIENTS):
        first[k], second[k] = first[k] + weight * values[k], second[k] + weight * values[k]
    for start in _LAYERED:
        for j in blocks(layers):
            k = j + start
            first[k], second[k] = first[k] + weight * values[k], second[k] + weight * values[k]


@formula
def clear_report(report: Report) -> None:
    values = flat(report)
    for k in blocks(len(values)):
        values[k] = 0.0


@formula
def weigh_by_foliage(report: Report, foliage: float, potential: float, dawn: float, noon: float) -> None:
    """`potential` is a sum over the foliage. A trace is added to that, so that bare ground has means of zero."""
    report.foliage, report.leaf_potential = foliage + TINY, potential
    report.dawn_foliage, report.predawn_potential = dawn * report.foliage, dawn * potential
    report.noon_foliage, report.midday_potential = noon * report.foliage, noon * potential


class Condition(Record, length=MAX_SOIL_LAYERS):
    """A cell at one instant, as a mean over its patches."""

    energy: float = field("J m-2", "Enthalpy of all the land's stores, without those that a host owns")
    water: float = field("kg m-2", "Water in all the land's stores, without those that a host owns")
    carbon: float = field(
        "kg m-2", "Carbon in all the land's stores, without harvested products or a host's soil"
    )
    nitrogen: float = field("kg m-2", "Nitrogen in all the land's stores, without a host's soil")
    phosphorus: float = field("kg m-2", "Phosphorus in all the land's stores, without a host's soil")
    lai: float = field("1", "Leaf area index")
    canopy_height: float = field(
        "m", "Mean height of the plants in the top crown layer, weighted by crown area"
    )
    roughness: float = field("m", "Roughness length for momentum")
    displacement: float = field("m", "Displacement height")
    snow_water: float = field("kg m-2", "Snow water equivalent on the ground")
    snow_depth: float = field("m", "Snow depth")
    diffuse_albedo: float = field("1", "Albedo for diffuse sunlight")
    albedo_beam_visible: float = field("1", "Albedo for direct visible light, in the coming step's sun")
    albedo_beam_infrared: float = field(
        "1", "Albedo for direct near-infrared light, in the coming step's sun"
    )
    albedo_diffuse_visible: float = field("1", "Albedo for diffuse visible light")
    albedo_diffuse_infrared: float = field("1", "Albedo for diffuse near-infrared light")
    emissivity: float = field("1", "Longwave emissivity of canopy and ground together")
    canopy_air_humidity: float = field("kg kg-1", "Specific humidity of the air among the crowns")
    canopy_air_temperature: float = field("K", "Temperature of the air among the crowns")
    soil_ice: Floats = field("1", "Volume fraction of ice, counted as liquid water, in each soil layer")
    soil_thickness: Floats = field("m", "Thickness of each soil layer")
    soil_moisture: Floats = field(
        "1", "Volume fraction of water, with ice counted as liquid, in each soil layer"
    )
    soil_temperature: Floats = field("K", "Temperature of each soil layer")
