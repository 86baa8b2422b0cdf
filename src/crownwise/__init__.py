"""A forest demography and land-surface model behind the Basic Model Interface."""

from crownwise.api import evaluate, run
from crownwise.bmi.adapter import CrownwiseBmi
from crownwise.errors import BudgetError, CallOrderError, CrownwiseError, InputError, InputNotice
from crownwise.version import __version__

__all__ = [
    "BudgetError",
    "CallOrderError",
    "CrownwiseBmi",
    "CrownwiseError",
    "InputError",
    "InputNotice",
    "__version__",
    "evaluate",
    "run",
]
