"""Running `crownwise calibrate` on a config made in a test."""

from pathlib import Path

import pandas as pd
import yaml
from click.testing import CliRunner

from crownwise.cli.main import main
from crownwise.io.config.calibration import Calibration
from support import config


def calibrate(parameters, observations, *flags, status=0, **keys):
    """`keys` are the config's sections, and those of `calibration`. Gives what the command printed."""
    own = {name: keys.pop(name) for name in list(keys) if name in Calibration.model_fields}
    section = {"parameters": parameters, "observations": observations, **own}
    Path("site.yaml").write_text(yaml.safe_dump(config(calibration=section, **keys)))
    result = CliRunner().invoke(
        main, ["calibrate", "site.yaml", "--output", "fit", *flags], catch_exceptions=False
    )
    assert result.exit_code == status, result.output
    return result.output


def estimates():
    return pd.read_csv("fit/calibration_parameters.csv").set_index("parameter")
