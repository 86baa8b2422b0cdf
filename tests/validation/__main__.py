"""Rewrites every generated figure and table of the validation pages."""

import runpy

for part in ("scorecard", "drought", "fire_regimes", "paper"):
    runpy.run_module(f"validation.{part}", run_name="__main__")
