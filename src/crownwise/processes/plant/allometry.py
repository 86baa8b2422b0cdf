"""Allometry and targets.

A plant's height, crown area and wood follow from its stem diameter, and its target leaf area sets its targets for fine
roots, sapwood and storage. The default forms are those of Weng et al. (2015, eqs. A2, A4, A5 and A26 to A30). A plant
type's `height_form` and `biomass_form` choose other forms, from the allometry table of FATES. Those forms take the
diameter in centimetres, $d = 100 D$.
"""

import math

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, exp, log, power, sqrt
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.plants import (
    BIOMASS_POWER,
    CYLINDER,
    OBRIEN,
    POORTER,
    POWER,
    SALDARRIAGA,
    PlantType,
)

CARBON_IN_WOOD = 0.5  # of dry mass


@formula
def size_power(dbh: float, exponent: float) -> float:
    """Most types have the exponents of Weng et al. (2015), for which a square root is five times as quick."""
    if exponent == 0.5:
        return sqrt(dbh)
    return dbh * sqrt(dbh) if exponent == 1.5 else power(dbh, exponent)


@kernel
def height(plant: PlantType, dbh: float) -> float:
    r"""Height, in m (Weng et al. 2015, eq. A2, or FATES's allometry table).

    $$Z = \begin{cases}
    \alpha_Z\, D_e^{\theta_Z} & \text{power} \\
    10^{h_2}\, d_e^{h_1} & \text{obrien} \\
    h_1 \left(1 - \exp\left(h_2\, d_e^{h_3}\right)\right) & \text{poorter} \\
    h_1\, d_e^{h_2} / \left(h_3 + d_e^{h_2}\right) & \text{martinez cano}
    \end{cases}$$

    $$D_e = \min(D, D_Z), \qquad d_e = 100 D_e$$

    `height_form` chooses the case. In the default form, $\alpha_Z$ (`height_coefficient`) is the height at a diameter
    of 1 m and $\theta_Z$ (`height_exponent`) is the power of diameter. The other forms share the coefficients
    $h_1$ (`height_p1`), $h_2$ (`height_p2`) and $h_3$ (`height_p3`). Height stays the same beyond the diameter
    $D_Z$ (`height_dbh_limit`), in m.
    """
    dbh = min(dbh, plant.height_dbh_limit) + TINY
    if plant.height_form == POWER:
        return plant.height_coefficient * size_power(dbh, plant.height_exponent)
    centimetres = 100.0 * dbh
    if plant.height_form == OBRIEN:
        return power(10.0, plant.height_p2) * power(centimetres, plant.height_p1)
    if plant.height_form == POORTER:
        return plant.height_p1 * (1.0 - exp(plant.height_p2 * power(centimetres, plant.height_p3)))
    scaled = power(centimetres, plant.height_p2)
    return plant.height_p1 * scaled / (plant.height_p3 + scaled)


@formula
def crown_area(plant: PlantType, dbh: float) -> float:
    r"""Crown area, in m2 (Weng et al. 2015, eq. A2).

    $$A_c = \alpha_c \min(D, D_c)^{\theta_c}$$

    $\alpha_c$ (`crown_coefficient`) is the crown area at a diameter of 1 m, and $\theta_c$ (`crown_exponent`) is the
    power of diameter. The crown stays the same beyond the diameter $D_c$ (`crown_dbh_limit`), in m.
    `physics.large_trees: h2` caps $D_c$ at 0.8 m, which is the paper's hypothesis H2.
    """
    return plant.crown_coefficient * size_power(min(dbh, plant.crown_dbh_limit) + TINY, plant.crown_exponent)


@kernel
def wood_carbon(plant: PlantType, dbh: float) -> float:
    r"""Carbon in the stem, branches and coarse roots, in kg (Weng et al. 2015, eq. A2, or FATES's allometry table).

    $$S = \begin{cases}
    \frac{\pi}{4} \Lambda\, \rho_W\, D^2 Z & \text{cylinder} \\
    b_1\, Z^{b_2}\, d^{b_3}\, \rho^{b_4} & \text{saldarriaga} \\
    0.5\, b_1\, d^{b_2} / f_a & \text{power} \\
    0.5\, b_1 \left(\rho\, d^2 Z\right)^{b_2} / f_a & \text{chave}
    \end{cases}$$

    `biomass_form` chooses the case. $\Lambda$ (`taper`) is the volume of all wood over that of the stem's cylinder, and
    $\rho_W$ (`wood_density`) is the carbon per volume of wood (kg m-3). Half of dry wood is carbon, so the dry density
    is $\rho = \rho_W / 500$ in g cm-3. FATES's forms share the coefficients $b_1$ (`biomass_p1`), $b_2$ (`biomass_p2`),
    $b_3$ (`biomass_p3`) and $b_4$ (`biomass_p4`). FATES states them for the wood above the ground, which is the share
    $f_a$ (`aboveground_fraction`) of $S$.
    """
    stem_height = height(plant, dbh) + TINY
    if plant.biomass_form == CYLINDER:
        return 0.25 * math.pi * plant.taper * plant.wood_density * dbh * dbh * stem_height
    centimetres, specific_gravity = 100.0 * dbh + TINY, 1e-3 * plant.wood_density / CARBON_IN_WOOD
    if plant.biomass_form == SALDARRIAGA:
        shape = power(stem_height, plant.biomass_p2) * power(centimetres, plant.biomass_p3)
        return plant.biomass_p1 * shape * power(specific_gravity, plant.biomass_p4)
    size = (
        centimetres
        if plant.biomass_form == BIOMASS_POWER
        else specific_gravity * centimetres * centimetres * stem_height
    )
    return CARBON_IN_WOOD * plant.biomass_p1 * power(size, plant.biomass_p2) / plant.aboveground_fraction


@kernel
def diameter(plant: PlantType, wood: float) -> float:
    r"""The diameter of a stem with the wood $S$, in m: the inverse of `wood_carbon`.

    $$D = \left(\frac{4 S}{\pi \Lambda\, \rho_W\, \alpha_Z}\right)^{1 / (2 + \theta_Z)}$$

    This holds for the default forms, up to the diameter at which height stops growing. Every other case is solved by
    the secant method in $\ln D$, to a relative error of $10^{-12}$ in the wood.
    """
    at_one_metre = 0.25 * math.pi * plant.taper * plant.wood_density * plant.height_coefficient
    dbh = power(wood / at_one_metre + TINY, 1.0 / (2.0 + plant.height_exponent))
    if plant.biomass_form == CYLINDER and plant.height_form == POWER and dbh <= plant.height_dbh_limit:
        return dbh
    # In logarithms every form is nearly a straight line.
    residual, slope = log(wood_carbon(plant, dbh) / wood), 2.5
    for _ in range(40):
        if abs(residual) < 1e-12:
            break
        step = -residual / slope
        dbh *= exp(step)
        next_residual = log(wood_carbon(plant, dbh) / wood)
        residual, slope = next_residual, clip((next_residual - residual) / step, 0.2, 8.0)
    return dbh


@formula
def heartwood_carbon(plant: PlantType, dbh: float, leaf_area: float) -> float:
    r"""The wood inside the ring of sapwood that a leaf area needs, in kg (Weng et al. 2015, eqs. A26 to A30).

    $$\mathrm{HW}^\ast = S(D_{HW}), \qquad D_{HW} = \sqrt{\max\left(D^2 - \frac{4}{\pi} \alpha_{CSA} A_L,\ 0\right)}$$

    $\alpha_{CSA}$ (`sapwood_per_leaf_area`) is the cross-section of sapwood per leaf area, and $S(D_{HW})$ is the wood
    of a plant whose diameter is that of the heartwood.
    """
    core_area = max(0.25 * math.pi * dbh * dbh - plant.sapwood_per_leaf_area * leaf_area, 0.0)
    return wood_carbon(plant, 2.0 * sqrt(core_area / math.pi))


@formula
def root_target(plant: PlantType, leaf_area: float, layer: float) -> float:
    r"""Target fine-root carbon of a plant that has not acclimated to shade, in kg (Weng et al. 2015, eq. A4).

    $$\mathrm{FR}^\ast_0 = \frac{\varphi\, A_L}{2 \pi\, r_r\, \mathrm{SRL}}, \qquad
    \varphi = \begin{cases} \varphi_U & k > 1 \text{ and } \varphi_U > 0 \\ \varphi_{RL} & \text{otherwise} \end{cases}$$

    $\varphi_{RL}$ (`root_to_leaf_area`) is the surface of fine roots per leaf area. The denominator is their surface
    per carbon, from their radius $r_r$ (`root_radius`), in m, and their length per carbon
    $\mathrm{SRL}$ (`specific_root_length`), in m kg-1.

    Departure: a type may have another ratio below the canopy, $\varphi_U$ (`understory_root_to_leaf_area`). By default
    it has none, as in the paper's equation.
    """
    specific_root_area = 2.0 * math.pi * plant.root_radius * plant.specific_root_length
    own = layer > 0.0 and plant.understory_root_to_leaf_area > 0.0
    return (
        (plant.understory_root_to_leaf_area if own else plant.root_to_leaf_area)
        * leaf_area
        / specific_root_area
    )


@formula
def storage_target(plant: PlantType, leaf_area: float, in_season: float) -> float:
    r"""Target storage of a plant that has not acclimated to shade, in kg (Weng et al. 2015, eq. A5).

    $$\mathrm{NSC}^\ast_0 = \left(q + f_r\, (1 - p)\right) A_L\, \mathrm{LMA}$$

    $q$ (`storage_ratio`) is the target over the carbon of a full crown, and $\mathrm{LMA}$ (`leaf_mass_per_area`) is
    the carbon per leaf area in the sun (kg m-2). Outside the growing season the target also holds the share
    $f_r$ (`retranslocation`) that was taken back from the leaves.
    """
    return (
        (plant.storage_ratio + plant.retranslocation * (1.0 - in_season))
        * leaf_area
        * plant.leaf_mass_per_area
    )


@formula
def layer_lai(plant: PlantType, layer: float) -> float:
    r"""The greatest target leaf area per crown area in crown layer $k$ (BiomeE's rule).

    $$l_k = \frac{l_C}{k}$$

    $l_C$ (`crown_lai`) is the target in the canopy. The code counts layers from 0, so its `layer` is $k - 1$.

    Departure: Weng et al. (2015) give no value for the understory, so the rule is that of BiomeE, the authors' later
    model.
    """
    return plant.crown_lai / (layer + 1.0)
