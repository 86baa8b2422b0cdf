"""Four groups of crowns, of two types in three layers, with every number set here, and slow solvers of their radiation."""

from types import SimpleNamespace

import numpy as np
from scipy.linalg import expm

from crownwise.jit.interpreter import view
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.work import Work

LAYER, TYPE = np.array([0, 0, 1, 2]), np.array([0, 1, 1, 0])
DENSITY, CROWN = np.array([0.02, 0.03, 0.1, 0.5]), np.array([25.0, 12.0, 6.0, 0.8])
LEAF, WOOD = np.array([70.0, 25.0, 9.0, 0.7]), np.array([14.0, 9.0, 1.2, 0.2])
COVER, PLANT = DENSITY * CROWN, LEAF + WOOD
#: Sums a quantity of the cohorts by layer.
BY_LAYER = 1.0 * np.equal.outer(range(3), LAYER)
TRAITS = {
    "leaf_width": (0.04, 0.01),
    "leaf_reflectance_visible": (0.1, 0.07),
    "leaf_transmittance_visible": (0.05, 0.03),
    "wood_reflectance_visible": (0.2, 0.15),
    "leaf_reflectance_infrared": (0.45, 0.35),
    "leaf_transmittance_infrared": (0.25, 0.1),
    "wood_reflectance_infrared": (0.4, 0.5),
}


def fill(record, **values):
    for name, value in values.items():
        if np.ndim(getattr(record, name)):
            getattr(record, name)[: len(value)] = value
        else:
            setattr(record, name, value)
    return record


def blank(kind, **values):
    """A record of zeros but for `values`, whose fields are attributes."""
    return fill(view(kind.allocate(1)[0]), **values)


def small_stand(**parameters):
    patch, work = blank(Patch), blank(Work)
    fill(
        patch.groups,
        count=4,
        layer=LAYER,
        pft=TYPE,
        density=DENSITY,
        area=CROWN,
        leaf_area=LEAF,
        wood_area=WOOD,
    )
    fill(patch.canopy, layers=3, height=20.0, exposed_height=20.0, plant_area=DENSITY @ PLANT)
    work.weather.seconds = 1800.0
    plants = [blank(PlantType, **{name: pair[k] for name, pair in TRAITS.items()}) for k in (0, 1)]
    return patch, plants, work, blank(Parameters, **parameters)


def crown_optics(reflectance, transmittance, mu=1.0):
    """Weng et al. (2015), eq. B13, with Table 4 of Pinty et al. (2006), by the matrix exponential."""
    rows = []
    for r, t, index in np.broadcast(reflectance, transmittance, PLANT / CROWN):
        omega, delta = r + t, r - t
        gamma1, gamma2 = 2 * (1 - omega / 2 + delta / 6), 2 * (omega / 2 + delta / 6)
        gamma3 = 0.5 + mu * delta / (3 * omega)
        slopes = [
            [gamma1, -gamma2, -gamma3 * omega / mu],
            [gamma2, -gamma1, (1 - gamma3) * omega / mu],
            [0, 0, -1 / mu],
        ]
        across = expm(0.5 * index * np.array(slopes))  # (up, down, beam), from the top to the bottom
        up = -across[0, 1:] / across[0, 0]  # so that nothing enters from below
        rows.append([*up, *(across[1, 0] * up + across[1, 1:]), across[2, 2]])
    names = ("reflected", "beam_up", "transmitted", "beam_down", "unscattered")
    optics = SimpleNamespace(**dict(zip(names, np.transpose(rows), strict=True)))
    optics.absorbed = 1 - optics.reflected - optics.transmitted
    return optics


def streams(optics, albedo, sky, sent_up, sent_down, from_ground):
    """Weng's B14 and B15 as one linear system: diffuse fluxes up and down, atop each layer and the ground."""
    reflected = BY_LAYER @ (COVER * optics.reflected)
    passed = BY_LAYER @ (COVER * optics.transmitted) + 1 - BY_LAYER @ COVER
    matrix = np.eye(8)
    for k in range(3):
        matrix[k, [4 + k, k + 1]] = matrix[5 + k, [k + 1, 4 + k]] = -reflected[k], -passed[k]
    matrix[3, 7] = -albedo
    sources = [*BY_LAYER @ (COVER * sent_up), from_ground, sky, *BY_LAYER @ (COVER * sent_down)]
    return np.linalg.solve(matrix, sources).reshape(2, 4)
