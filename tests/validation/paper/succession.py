"""Figs. 4 and 5: succession among three species, and the sizes of their trees."""

from validation.paper import runs
from validation.paper.report import panels, picture, size_labels, table
from validation.paper.stands import SPECIES, during

from crownwise.analysis.style import type_label


def shares(data):
    return data["BasalArea"] / data["BasalArea"].sum("pft")


def reigns(data):
    """Each species that leads in basal area, with the year in which it takes the lead."""
    leader = data["BasalArea"].idxmax("pft").values
    return [(name, k + 1) for k, name in enumerate(leader) if k == 0 or name != leader[k - 1]]


def section():
    data = runs.succession()
    figure, (area, stems, wood) = panels("Basal area (m² ha⁻¹)", "Stems (ha⁻¹)", "Wood (kg C m⁻²)")
    for name in SPECIES:
        area.plot(data["year"][:400], data["BasalArea"].sel(pft=name)[:400], label=type_label(name))
    for ages in ((40, 60), (80, 100)):
        mean, classes = during(data, *ages), size_labels(data)[1:9]
        counts = mean["StemDensity"].sum("pft")[1:9]
        stems.semilogy(classes, counts.where(counts > 0), "o-", label="Years {} to {}".format(*ages))
        wood.plot(classes, mean["wood"][1:9], "o-")
    area.set_xlabel("Year")
    for axes in (stems, wood):
        axes.set_xlabel("Least diameter of the class (cm)")
    area.legend()
    stems.yaxis.set_major_formatter("{x:g}")
    stems.legend()
    order = ", then ".join(f"{type_label(name).lower()} from year {year}" for name, year in reigns(data))
    results = table(
        ("Year", "Basal area (m² ha⁻¹)", *map(type_label, SPECIES)),
        *(
            (
                year,
                f"{data['BasalArea'].sel(year=year).sum():.1f}",
                *(f"{x:.0%}" for x in shares(data).sel(year=year).values),
            )
            for year in (20, 50, 100, 200, 500, 1000)
        ),
    )
    return f"""## Figs. 4 and 5: succession and sizes

{picture(figure, "succession", "Basal area by species, and stems and wood by size")}

In the paper, aspen gives way to sugar maple within the first 200 years. Here the greatest basal area is that of
{order}.

{results}

The paper finds its size distributions qualitatively like those of forest inventories, and states no numbers. Here they
have two peaks by year 80: the first stand's survivors, and the maples that grew up as the aspen died. Few saplings of
5 to 10 cm are left, since seedlings grow slowly once the maples have closed the canopy.
"""
