"""The on-disk cache of compiled kernels.

numba's own cache looks at one source file, so it goes stale silently when a function in another file
changes. This one lives in a folder named for every kernel source, the compiler and the processor.
"""

import atexit
import functools
import hashlib
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
import numpy as np

from crownwise.jit.mode import MODE

PACKAGE = Path(__file__).resolve().parents[1]
KERNEL_PACKAGES = ("jit", "state", "processes", "engine")


def source_digest(package: Path) -> str:
    """A hash of everything that decides the machine code."""
    processor = llvmlite.binding.get_host_cpu_name(), llvmlite.binding.get_host_cpu_features().flatten()
    options = numba.config.CPU_NAME, numba.config.CPU_FEATURES, numba.config.BOUNDSCHECK, numba.config.OPT
    digest = hashlib.sha256(
        repr((sys.version, numba.__version__, np.__version__, processor, options, MODE)).encode()
    )
    for name in KERNEL_PACKAGES:
        for path in sorted((package / name).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:20]


@functools.cache
def cache_folder() -> Path:
    """The first writable of CROWNWISE_CACHE, the user's cache folder and a private temporary one."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    digest = source_digest(PACKAGE)
    for root in filter(None, (os.environ.get("CROWNWISE_CACHE"), f"{user_cache}/crownwise")):
        folder = Path(root, digest).absolute()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    folder = Path(tempfile.mkdtemp(prefix="crownwise-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def is_cached(function: Any) -> bool:
    """Whether calling this entry point will be quick."""
    if MODE == "python":
        return True
    source = function.py_func
    pattern = f"{source.__module__.rpartition('.')[2]}.{source.__name__}-*.nbc"
    return bool(function.signatures) or any(cache_folder().rglob(pattern))
