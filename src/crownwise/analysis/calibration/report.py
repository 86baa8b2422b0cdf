"""What a calibration writes: configs that run as they are, tables and figures."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd

from crownwise.analysis.calibration.fit import Compared, Fit, Problem
from crownwise.analysis.calibration.parameters import values_at
from crownwise.analysis.evaluation.figures import overview
from crownwise.analysis.evaluation.matches import Match
from crownwise.analysis.evaluation.report import score_table
from crownwise.analysis.spreadsheets import write_table
from crownwise.analysis.style import STYLE
from crownwise.driver.run import open_quietly
from crownwise.errors import InputError
from crownwise.io.config.load import changed_config
from crownwise.io.config.yaml_text import dump_yaml
from crownwise.io.output.files import replacing

_TABLES = ("parameters", "scores", "failures")


def _config_names(problem: Problem) -> dict[Path, str]:
    others = [site.path for site in problem.sites if site.config is not problem.config]
    stems = [path.stem for path in others]
    return {problem.path.resolve(): "calibrated.yaml"} | {
        path: f"calibrated_{path.stem}{f'_{k + 1}' * (stems.count(path.stem) > 1)}.yaml"
        for k, path in enumerate(others)
    }


def file_names(problem: Problem) -> list[str]:
    """The configs, the tables, and then a figure for each file of observations."""
    figures = (f"calibration_fit_{k + 1}.png" for k in range(len(problem.config.calibration.observations)))
    return [*_config_names(problem).values(), *(f"calibration_{name}.csv" for name in _TABLES), *figures]


def _scores(matches: Sequence[Match], years: Sequence[int], left_out: bool) -> pd.DataFrame | None:
    parts = [match.only(np.isin(match.years, years) == left_out) for match in matches]
    parts = [match for match in parts if match.paired.any()]
    return score_table(parts).set_index(["variable", "column", "subset"]) if parts else None


def scores_before_and_after(compared: Sequence[Compared], left_out_years: Sequence[int]) -> pd.DataFrame:
    tables = []
    for number, each in enumerate(compared, 1):
        target = each.source.target
        for left_out in (False, True) if target.fit else (False,):
            years = left_out_years if target.fit else ()
            if (before := _scores(each.before, years, left_out)) is None:
                continue
            after = _scores(each.after or (), years, left_out)
            later = {} if after is None else after["value"].to_dict()
            table = (
                before[["score", "value"]]
                .set_axis(["score", "before"], axis=1)
                .assign(after=[later.get(key, np.nan) for key in before.index])
            )
            table = table.reset_index()
            table.insert(0, "use", "fitted" if target.fit and not left_out else "left out")
            table.insert(0, "observations", target.path.name)
            table.insert(0, "file", number)
            tables.append(table)
    return pd.concat(tables, ignore_index=True)


def _calibrated_configs(problem: Problem, fit: Fit, directory: Path) -> dict[str, str]:
    """Paths are absolute. Each one's results go beside it, and not over those of the config that it came from."""
    names, texts = _config_names(problem), {}
    sites = {site.path: (site.config, site.type_names) for site in problem.sites}
    for path, name in names.items():
        config, types = sites.get(path) or (problem.config, open_quietly(problem.config).model.type_names)
        fitted = changed_config(config, values_at(types, problem.parameters, fit.positions), config.origin)
        tree: dict[str, Any] = fitted.model_dump(
            mode="json", by_alias=True, exclude_unset=True, warnings=False
        )
        tree.setdefault("output", {})["directory"] = "out" + Path(name).stem.removeprefix("calibrated")
        for target in tree.get("calibration", {}).get("observations", ()):
            if (own := Path(target.get("config", ""))) in names:
                target["config"] = str(directory.resolve() / names[own])
        heading = [
            "Fitted by `crownwise calibrate`. Each value has its 95% interval:",
            *(
                f"  {row.parameter}: {row.value:g} ({row.low_95:.4g} to {row.high_95:.4g}) {row.unit}"
                for row, free in zip(fit.estimates.itertuples(), problem.parameters, strict=True)
                if free.applies(types)
            ),
            *fit.notices,
        ]
        comments = (
            "".join(letter if letter.isprintable() else " " for letter in line).rstrip() for line in heading
        )
        texts[name] = "".join(f"# {line}\n" for line in comments) + dump_yaml(tree)
    return texts


def write_report(problem: Problem, fit: Fit, scores: pd.DataFrame, directory: Path) -> list[Path]:
    paths = []
    try:
        for name, text in _calibrated_configs(problem, fit, directory).items():
            paths.append(directory / name)
            with replacing(paths[-1]) as draft:
                draft.write_text(text, encoding="utf-8")
        for name, table in zip(_TABLES, (fit.estimates, scores, fit.failures), strict=True):
            (directory / f"calibration_{name}.csv").unlink(missing_ok=True)
            if len(table):
                paths.append(directory / f"calibration_{name}.csv")
                write_table(table, paths[-1])
        for k, each in enumerate(fit.compared):
            target = each.source.target
            title = (
                target.path.name
                + ", left out of the fit" * (not target.fit)
                + " (run on synthetic weather)" * each.source.site.synthetic
            )
            paths.append(directory / f"calibration_fit_{k + 1}.png")
            with matplotlib.rc_context(STYLE):
                overview(
                    {"Before": each.before} | ({"After": each.after} if each.after else {}), title
                ).savefig(paths[-1])
    except OSError as error:
        raise InputError(
            f"{paths[-1]}: cannot be written ({error.strerror}). Run the same again with --overwrite"
        ) from None
    return paths
