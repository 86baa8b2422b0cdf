"""Figs. 8 to 11: the ratio of root to leaf area that competition favours, at 280 and 560 ppm."""

from validation.paper import runs
from validation.paper.report import panels, picture, table
from validation.paper.stands import diameter_growth, during

from crownwise.analysis.invasion.figure import (
    invasibility_plot,
    labels,
    monoculture_optimum,
    uninvadable,
    unresolved,
)

WATER = {
    "wet_share": ("Share of the season with water enough", "+21%"),
    "dry_efficiency": ("GPP per transpiration on the other days (g kg⁻¹)", "+79%"),
    "late_transpiration": ("Transpiration (mm yr⁻¹)", "−4.55%"),
    "late_other_losses": ("Evaporation, runoff and drainage (mm yr⁻¹)", "+1.78%"),
    "soil_water": ("Soil water in the season (mm)", "+0.3%"),
}


def not_invaded(result):
    return ", ".join(labels(result)[k] for k in uninvadable(result)) or "none"


def winners(co2):
    mixed, invaded = runs.polyculture(co2), runs.invasions(co2)
    canopy = diameter_growth(during(mixed, 441, 500)).sel(layer="canopy")
    return (
        runs.POLYCULTURE_RATIOS[mixed["BasalArea"].values[-1].argmax()],
        runs.POLYCULTURE_RATIOS[canopy.values.argmax()],
        not_invaded(invaded),
        labels(invaded)[monoculture_optimum(invaded)],
    )


def water_change(name):
    return float(runs.water_use(560)[name] / runs.water_use(280)[name] - 1)


def section():
    figure, (*mixtures, alone) = panels(
        *(f"Basal area at {co2} ppm (m² ha⁻¹)" for co2 in runs.CO2_LEVELS), "Wood growth alone, over the best"
    )
    plots = []
    for axes, co2 in zip(mixtures, runs.CO2_LEVELS, strict=True):
        mixed, invaded = runs.polyculture(co2), runs.invasions(co2)
        axes.plot(mixed["year"], mixed["BasalArea"], label=list(map(str, runs.POLYCULTURE_RATIOS)))
        axes.set_xlabel("Year")
        wood = invaded["ResidentWoodGrowth"]
        alone.plot(invaded["resident"], wood / wood.max(), "o-", label=f"{co2} ppm")
        plots.append(picture(invasibility_plot(invaded), f"invasibility_{co2}", f"Invasibility at {co2} ppm"))
    alone.set_xlabel("Root area over leaf area")
    alone.legend()
    mixtures[0].legend(ncols=2)
    questions = (
        "Polyculture: most basal area at 500 years (Fig. 8)",
        "Polyculture: fastest canopy growth in the last 60 years (Fig. 10)",
        "Not invaded by any value tried (Fig. 9)",
        "Monoculture: most wood growth (Fig. 10)",
    )
    results = table(
        ("Ratio", "280 ppm", "The paper", "560 ppm", "The paper"),
        *zip(questions, winners(280), (0.7, 0.7, 0.7, 0.6), winners(560), (0.9, 0.9, 0.9, 0.7), strict=True),
    )
    rows = [
        (
            "Invasions",
            "Not invaded",
            "Greatest fitness, either sign",
            "Greatest neutral drift",
            "Fitnesses within the error of cohorts",
        )
    ]
    for co2 in runs.CO2_LEVELS:
        result = runs.invasions(co2)
        rates = (f"{abs(result[name]).max():.3%} a year" for name in ("InvasionFitness", "NeutralDrift"))
        count = result.sizes["resident"]
        doubtful = f"{unresolved(result).sum()} of {count * (count - 1)}"
        rows.append((f"{co2} ppm", not_invaded(result), *rates, doubtful))
    verdicts = table(*rows)
    water = table(
        ("Ratio 0.7, years 241 to 300", "280 ppm", "560 ppm", "Change", "The paper"),
        *(
            (
                words,
                *(f"{runs.water_use(co2)[name]:.3g}" for co2 in runs.CO2_LEVELS),
                f"{water_change(name):+.1%}".replace("-", "−"),
                found,
            )
            for name, (words, found) in WATER.items()
        ),
    )
    return f"""## Figs. 8 to 11: roots under competition

Variants of red maple differ in `root_to_leaf_area`. The polycultures have the paper's five values. The invasions and
monocultures use {", ".join(map(str, runs.INVASION_RATIOS))}: a wider and coarser range, which lacks the paper's 0.6.
The monocultures are the residents of the invasions, in years 521 to 640.

{picture(figure, "competition", "Polycultures at two levels of CO2, and wood growth in monoculture")}

{results}

{" ".join(plots)}

{verdicts}

The uninvadable ratio is the paper's at 280 ppm, but at both levels its margin is within the error of cohorts.
**Its rise to 0.9 at 560 ppm is not reproduced,** and the polycultures
move the other way. Nor does competition favour more roots than a monoculture does. Three things may stand in the way.

- **The trait is not quite the paper's.** There, only canopy trees differ, and every understory tree has 0.8. Here a type
  has one ratio for life, so extra roots are also a cost in the shade.
- **Selection between 0.7 and 0.9 is weak:** about 0.1% a year, which is within the error of cohorts.
- **The weather and soil differ,** and with them how often water is short (see Fig. 11).

Wood growth in monoculture is nearly flat from 0.7 to 0.9, so its optimum is loosely fixed too.

### Fig. 11: water

{water}

Every change has the paper's sign, and the first two are near its size. **Transpiration falls further than the paper's.**
The cause has not been isolated. Stomata can save water only in hours when roots do not set the rate, so
the saving depends on the weather and soil. In both models what is saved leaves as evaporation, runoff or drainage.

A crown has water enough on a day if it transpires less than its roots can supply in the hour to 14:00. GPP and
transpiration are the whole stand's, where the paper's efficiency is the canopy's. Soil water is that of all 3 m.
These runs last 300 years, where the paper's last 500.
"""
