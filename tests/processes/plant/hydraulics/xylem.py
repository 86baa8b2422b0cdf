"""A plant's water in closed form, from the medfate reference book, and a bench that holds the same plant."""

import numpy as np
from processes.plant.bench import MPA, Bench, put
from scipy.optimize import brentq
from scipy.special import gamma, gammaincc, gammainccinv

from crownwise.processes.plant.hydraulics.network import hydraulic_path, stem_conductance
from crownwise.processes.plant.hydraulics.stems import pool_stems
from crownwise.processes.plant.hydraulics.vulnerability import tabulate


class Weibull:
    """Eq. 11.1 with an exponent of 3. Its integral (eq. 11.17) is an incomplete gamma function."""

    def __init__(self, p50):
        self.scale = p50 / np.log(2) ** (1 / 3)
        self.whole = self.scale * gamma(4 / 3)

    def conducting(self, suction):
        return np.exp(-((suction / self.scale) ** 3))

    def beyond(self, suction):
        """The integral from this suction on."""
        return self.whole * gammaincc(1 / 3, (suction / self.scale) ** 3)

    def after(self, suction, drop):
        """The suction downstream, for a flow over conductance of `drop`. It is NaN past the critical flow."""
        return self.scale * gammainccinv(1 / 3, (self.beyond(suction) - drop) / self.whole) ** (1 / 3)


TRAITS = {
    **{"vulnerability": "weibull", "vulnerability_shape": 3, "stem_p50": -3, "root_p50_ratio": 0.6},
    **{"leaf_p50_ratio": 0.7, "xylem_conductivity": 0.6, "leaf_conductance": 1.5e-4, "leaf_density": 450},
    **{"stem_osmotic_potential": -1.3, "stem_elasticity": 10, "stem_apoplast": 0.7, "leaf_apoplast": 0.15},
}
ROOT, STEM, LEAF = Weibull(1.8), Weibull(3), Weibull(2.1)
#: A tree 18 m tall with 60 m2 of its 75 of leaves: the conductances of its organs (kg s-1 MPa-1), and its water (kg).
BY_ROOT, BY_STEM, BY_LEAF = 6e-3, stem_conductance(0.6, 2.5e-4 * 75, 18.0), 1.5e-4 * 60
PER_LEAF_MASS = 1000 / 450 - 1000 / 1540
IN_LEAVES, IN_STEM, GRAVITY = 60 * 0.08 * PER_LEAF_MASS, 40, 18 * MPA


def living_water(osmotic, elasticity, suction):
    """Eqs. 11.6 to 11.8."""
    return brentq(
        lambda w: -osmotic / w - max(-osmotic - elasticity * (1 - w), 0) - suction, 1e-3, 1.1, xtol=1e-14
    )


def water(suction, intact=1.0):
    """Eq. 11.15, for leaves and stem together. The stem's curve stands for all conduits."""
    conduits = min(STEM.conducting(suction), intact)
    leaves = 0.15 * conduits + 0.85 * living_water(-2, 12, suction)
    return IN_LEAVES * leaves + IN_STEM * (0.7 * conduits + 0.3 * living_water(-1.3, 10, suction))


def leaf_suction(soil, flow):
    """Of a steady flow."""
    top = STEM.after(ROOT.after(soil, flow / BY_ROOT) + GRAVITY, flow / BY_STEM)
    return LEAF.after(top, flow / BY_LEAF)


def plumbed(soil, **traits):
    """That tree, with its roots in soil of this suction (MPa)."""
    bench = Bench(TRAITS | traits)
    table = tabulate(bench.table[0]).ravel()
    put(bench.work.network, curves=table, conductance=BY_ROOT / 2, kirchhoff=ROOT.beyond(soil))
    put(bench.crowns, height=18, full_leaf_area=75)
    put(bench.groups, leaf_area=60, root=2)
    put(bench.cohorts, sap_capacity=IN_LEAVES + IN_STEM, sap=water(soil), stem_suction=soil)
    put(bench.patch.populations, crown_suction=soil, root_carbon=0.06)
    pool_stems(bench.patch, bench.plants, bench.stems)
    return bench


def path_of(bench, refilling=0):
    pool_stems(bench.patch, bench.plants, bench.stems)
    return hydraulic_path(bench.patch, bench.plants, bench.work, 0, refilling)
