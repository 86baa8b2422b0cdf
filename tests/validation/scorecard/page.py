"""The recorded scores, and the page that is made of them."""

import inspect
from pathlib import Path

import pandas as pd
from validation.pages import table
from validation.scorecard.running import PARTS

RECORD = Path(__file__).with_name("scores.csv")
KEY = ["part", "data", "measure"]
OPENING = """<!-- Made by `python -m validation.scorecard`. Change tests/validation/scorecard, not this page. -->
# Scorecard

The default model against the real world. A site's config gives only what is known of the site, and no plant
parameter. *Release* is the first release, run and scored in the same way. A **bold** score misses its aim, which is in
brackets, or has no aim and loses to the baseline. *Fitted* says whether any default was adjusted to those data.
[Validation](validation.md) says what causes the misses, and
[contributing](contributing.md#the-scorecard) how to rerun this page.
"""


def recorded():
    return pd.read_csv(RECORD, dtype={"seen": str}).fillna({"seen": ""}).set_index(KEY)


def as_table(part, rows):
    """The rows of one part, as they are recorded."""
    return pd.DataFrame(
        {
            "part": part,
            "data": row.data,
            "measure": row.measure,
            "seen": row.seen,
            "model": row.value,
            "ideal": row.ideal,
        }
        | dict(zip(("low", "high"), row.aim or (float("nan"),) * 2, strict=True))
        | {"fitted": row.fitted, "shown": row.shown}
        for row in rows
    ).set_index(KEY)


def record(scores):
    pd.concat(scores[scores.index.get_level_values("part") == name] for name in PARTS).to_csv(
        RECORD, float_format="%.4g"
    )


def figure(value):
    return "" if pd.isna(value) else f"{value:.3g}" if abs(value) < 100 else f"{value:.0f}"


def _cells(row):
    aimed = pd.notna(row.low)
    missed = (
        not row.low <= row.model <= row.high
        if aimed
        else abs(row.model - row.ideal) > abs(row.baseline - row.ideal)
    )
    seen = row.seen or f"({figure(row.low)} to {figure(row.high)})" * bool(aimed)
    model = f"**{figure(row.model)}**" if missed else figure(row.model)
    return *row.Index, seen, model, figure(row.baseline), figure(row.release), "yes" if row.fitted else "no"


def page():
    scores, sections = recorded(), [OPENING]
    for name, part in PARTS.items():
        rows = map(_cells, scores.loc[name].query("shown").itertuples())
        header = "Data", "Measure", "Observed (aim)", "crownwise", "Baseline", "Release", "Fitted"
        sections.append(
            f"## {part.TITLE}\n\n{inspect.getdoc(part)}\n\n{table(header, rows)}\n\nData: {part.CREDIT}.\n"
        )
    return "\n".join(sections)
