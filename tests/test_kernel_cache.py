import os
import subprocess
import sys

SCRIPT = """
import sys
import numpy as np
from nse_bench.problems import PROBLEMS

for name in sys.argv[1:]:
    print(PROBLEMS[name].evaluator({}).F(np.full(40, 0.5))[0][20])
"""


def test_kernels_cached_by_different_processes_stay_distinct(tmp_path):
    def values(*names):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        command = [sys.executable, "-c", SCRIPT, *names]
        return subprocess.check_output(command, env=environment, text=True).split()

    names = ["song2024/P8", "song2024/P2"]
    apart = [value for name in names for value in values(name)]
    assert len(set(apart)) == 2
    assert values(*names) == apart
