"""The switch CROWNWISE_KERNELS, and a numba whose internals are unknown. Each needs a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import ROOT

from crownwise.jit.compiler import formula
from crownwise.jit.schemes import Schemes

OVERRUN = """
import numpy as np
from crownwise.jit.compiler import kernel
from crownwise.jit.lanes import dot

@kernel
def read(values):
    return {}

read.compiled(np.ones(12))
"""
#: Midnight of the month's last day, so that the slow steps run too.
SCHEMES = """
import numpy as np
from support import hosted, outputs
found = []
for physics in ({}, {"stomata": "sperry", "growth": "sink_limited", "crown_sorting": "weighted"}):
    bmi = hosted("2005-07-31 22:00", physics=physics, disturbance={"fire": True})
    bmi.update_until(4 * 3600)
    found += outputs(bmi).values()
np.save("found.npy", np.concatenate(found))
"""
SUNLIGHT = """
import numba
numba.__version__ = "0.99.0"
import numpy as np
from crownwise.engine.timeline import Calendar
from crownwise.io.forcing.source import sunlight
from crownwise.jit.mode import KNOWN_NUMBA
print(KNOWN_NUMBA, sunlight(Calendar("standard"), np.array([80]), 48, np.zeros((1, 2)), 0).above_atmosphere.max())
"""


def run(program, mode, **more):
    Path("program.py").write_text(program)
    path = os.pathsep.join(filter(None, [str(ROOT / "tests"), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"CROWNWISE_KERNELS": mode, "PYTHONPATH": path} | more
    return subprocess.run([sys.executable, "program.py"], env=environment, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("inside", "outside"),
    [("values[11]", "values[12]"), ("dot(values, values, 8)", "dot(values, values, 9)")],
)
def test_checked_kernels_refuse_an_index_or_a_block_past_the_end(inside, outside):
    assert run(OVERRUN.format(inside), "checked").returncode == 0
    assert "IndexError" in run(OVERRUN.format(outside), "checked").stderr


def test_plain_python_gives_what_machine_code_does():
    found = []
    for mode in ("compiled", "python"):
        assert run(SCHEMES, mode).stderr.count("Error") == 0
        found.append(np.load("found.npy"))
    np.testing.assert_allclose(*found, rtol=1e-4, atol=1e-12)
    assert not np.array_equal(*found)


def test_an_unknown_mode_is_refused():
    assert "must be one of compiled, checked, python" in run("import crownwise.jit.mode", "fast").stderr


def test_an_unknown_numba_is_used_through_its_public_interface(tmp_path):
    known, light = run(SUNLIGHT, "compiled", CROWNWISE_CACHE=str(tmp_path)).stdout.split()
    assert (known, float(light)) == ("False", pytest.approx(1370, rel=0.01))


def test_a_scheme_is_called_by_its_code():
    functions = {
        name: formula(lambda x, factor=factor: factor * x) for name, factor in (("a", 2), ("b", 3), ("c", 5))
    }
    schemes = Schemes("", "b", functions)
    assert [schemes.dispatcher()(schemes.code(name), 7) for name in "cab"] == [35, 14, 21]
