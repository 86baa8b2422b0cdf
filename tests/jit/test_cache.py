import os
import shutil
import subprocess
import sys

from crownwise.jit.cache import KERNEL_PACKAGES, PACKAGE, source_digest

TRACE = (
    "import numpy as np; from crownwise.io.forcing.source import sunlight, trace_sun;"
    "from crownwise.engine.timeline import Calendar;"
    "light = sunlight(Calendar('standard'), np.array([80]), 48, np.zeros((1, 2)), 0).above_atmosphere;"
    "print(light.max(), sum(trace_sun.stats.cache_hits.values()))"
)


def start(**environment):
    command = [sys.executable, "-c", TRACE]
    return subprocess.Popen(command, env=os.environ | environment, stdout=subprocess.PIPE, text=True)


def finish(process):
    light, hits = process.communicate()[0].split()
    return float(light), int(hits)


def test_a_change_in_another_file_is_not_served_stale(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "crownwise")
    where = {"PYTHONPATH": str(tmp_path), "CROWNWISE_CACHE": str(tmp_path / "cache")}
    together = [start(**where) for _ in range(3)]
    (light,) = {finish(process)[0] for process in together}
    assert finish(start(**where)) == (light, 1)
    constants = tmp_path / "crownwise" / "state" / "parameters" / "constants.py"
    constants.write_text(constants.read_text().replace("= 1361.0", "= 2722.0"))
    assert finish(start(**where)) == (2 * light, 0)
    assert source_digest(tmp_path / "crownwise") != source_digest(PACKAGE)
    assert not list((tmp_path / "crownwise").rglob("*.nbi"))


def test_it_runs_with_nowhere_to_keep_a_cache(tmp_path):
    (tmp_path / "file").touch()
    blocked = str(tmp_path / "file" / "below")
    assert finish(start(CROWNWISE_CACHE=blocked, XDG_CACHE_HOME=blocked))[0] > 1300


def test_every_kernel_lies_where_the_digest_looks():
    for path in PACKAGE.rglob("*.py"):
        if "jit.compiler" in path.read_text():
            assert path.relative_to(PACKAGE).parts[0] in KERNEL_PACKAGES
