"""The disk cache of compiled kernels, from one process to the next."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import nse_bench

SCRIPT = """
import sys
import numpy as np
from nse_bench.numerics import elementary, kernel

print(kernel.__file__)
for factor in map(float, sys.argv[1:]):
    # With exp(0) as the 1, the kernel is too long for LLVM to inline.
    print(kernel.kernel(lambda x: factor * elementary.exp(x), "v")(np.zeros(1))[0])
"""


@pytest.fixture
def multiply(tmp_path):
    """Multiplies 1 by each factor, a kernel for each, in a new process on a fresh install."""
    skip = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(nse_bench.__file__).parent, tmp_path / "nse_bench", ignore=skip)

    def run(*factors, cache=tmp_path / "cache"):
        places = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"], str(cache))
        done = subprocess.run(
            [sys.executable, "-c", SCRIPT, *map(str, factors)],
            cwd=tmp_path,
            env=os.environ | places,
            capture_output=True,
            text=True,
        )
        assert (done.returncode, done.stderr) == (0, "")
        where, *values = done.stdout.splitlines()
        assert Path(where).parents[2].samefile(tmp_path)
        return list(map(float, values))

    return run


def test_kernels_run_where_no_cache_can_be_written(multiply, tmp_path):
    # A file in place of a folder stops root too, which permissions would not.
    obstacle = tmp_path / "nse_bench" / "numerics" / "__pycache__"
    obstacle.touch()
    assert multiply(2, cache=obstacle / "cache") == [2]
    assert not list(tmp_path.rglob("*.nbc"))


def test_kernels_cached_by_different_processes_are_reused_and_kept_apart(multiply, tmp_path):
    """numba numbers its symbols afresh in each process, so equal names can meet in a third."""

    def cached():
        return {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}

    assert multiply(2) + multiply(3) == [2, 3]
    before = cached()
    assert multiply(2, 3) == [2, 3]
    assert len(before) == 2
    assert cached() == before
