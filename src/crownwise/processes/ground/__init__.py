r"""The ground: snow, soil, litter and nutrients.

Each patch has its own column of snow, soil and rock. Its water and enthalpy are the state, and temperature and ice
follow from them. Enthalpy is counted from liquid water at 0 °C. Layers are numbered from the top. The soil's hydraulic
and thermal properties are worked out once, from its texture. The processes then act at every time step, in this order:

1. The ground's albedo and the soil's suction are found from the state at the start of the step.
2. The column tells the surface energy balance how it responds to heat, and how freely it gives up vapour.
3. Once that balance is solved, soil carbon decays and litter fragments.
4. Heat is conducted through snow, soil and rock.
5. The snowpack gains snow and rain, sublimates, settles and drains.
6. The soil loses water to roots, evaporation and lateral flow. Water then infiltrates and flows between the layers, and
   what is left on the surface enters macropores or runs off.
7. If nutrients are switched on, roots take them up, and they are mineralised, leached and lost as gas.

While the soil's water hardly changes, the costlier rates are held from one step to the next.

The daily water balance replaces all of these steps, and uses only the soil's properties. In the equations, $\Delta t$
is the time step (s), and $\mathrm{clip}(x, a, b)$ is $x$ held between $a$ and $b$.
"""
