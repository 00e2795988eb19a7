import re
from pathlib import Path

import pytest

import nse_bench

BELOW = {
    "numerics": set(),
    "problems": {"numerics"},
    "solvers": {"numerics", "problems"},
    "reports": set(),
    "experiments": {"numerics", "problems", "solvers", "reports"},
}
SHARED = {"errors", "text", "results_format"}


@pytest.mark.parametrize("package", BELOW)
def test_imports_run_one_way(package):
    files = Path(nse_bench.__file__).with_name(package).rglob("*.py")
    source = "".join(path.read_text(encoding="utf-8") for path in files)
    used = set(re.findall(r"^ *(?:from|import) nse_bench\.(\w+)", source, re.MULTILINE))
    assert package in used
    assert used <= {package} | BELOW[package] | SHARED
