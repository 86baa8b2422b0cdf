"""How kernels run, by the environment variable CROWNWISE_KERNELS. docs/contributing.md is the guide."""

import os

import numba

from crownwise.errors import InputError

MODES = ("compiled", "checked", "python")
MODE = os.environ.get("CROWNWISE_KERNELS", "").strip().lower() or MODES[0]
if MODE not in MODES:
    raise InputError(f"CROWNWISE_KERNELS is {MODE!r}; it must be one of {', '.join(MODES)}")

#: Whether `numba_internals` has been tried on this numba. On any other, starts are slower.
KNOWN_NUMBA = numba.__version__.split(".")[:2] == ["0", "68"]
