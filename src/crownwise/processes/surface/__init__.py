r"""Radiation, turbulence and the surface energy balance.

These processes exchange radiation, heat, water vapour and CO2 between the atmosphere and a patch. A patch has
crowns in up to four layers, trunks, a ground surface, and one body of canopy air that all of them share. The structure
follows LM3-PPA (Weng et al. 2015, appendix B), and the enthalpy budgets follow ED-2.2 (Longo et al. 2019).

Cohorts with like crowns form a group, which the pages on the stand describe. In this part, a plant or a cohort stands
for the mean plant of its group.

The processes act at every time step. A step that is longer than an hour is divided into equal parts of at most an
hour, all with the same weather, and $\Delta t$ (s) is the length of one part. The order is as follows.

1. The inputs are turned into the step's weather.
2. Crowns intercept rain and snow.
3. Crowns and ground absorb sunlight.
4. The conductances of the leaves' boundary layers and of the ground are set. The plant processes then find the
   stomatal conductance and the water that the roots can supply.
5. The energy balances of crowns, trunks, ground and canopy air are solved together, with the longwave radiation
   and the stability of the air above.
6. The canopy air exchanges heat, vapour and CO2 with the atmosphere.
7. Water drips, and snow falls, from the crowns.

The sun's path is computed once a day. So is everything that depends only on the stand: the crowns' optics, the
roughness and the trunks' heat capacity. The stand's properties are also recomputed when the snow on the ground or on the
crowns has changed appreciably, or when a prescribed leaf area changes.

In the equations, $\mathrm{clip}(x, a, b)$ is $x$ limited to the range from $a$ to $b$. Plant area is the one-sided
area of leaves and branches together.
"""
