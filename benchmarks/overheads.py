"""What the command and the harness cost, apart from the methods."""

import resource
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

COMMAND = str(Path(sys.executable).with_name("nse-bench"))


def start_up() -> None:
    commands = [COMMAND, "--help"], [sys.executable, "-c", "import click"]
    rounds = [[_wall(command) for command in commands] for _ in range(21)]
    ours, floor = (median(times) for times in zip(*rounds, strict=True))
    print(f"\nnse-bench --help takes {ours * 1e3:.0f} ms: {ours / floor:.2f} times `import click`")


def harness() -> None:
    """Runs that stop at iteration 0. The CPU is the whole command's, start-up and workers too."""
    print("\nCPU per trivial case")
    for size in (10_000, 100_000):
        with TemporaryDirectory() as folder:
            Path(folder, "trivial.yaml").write_text(
                "methods: igdn29\nproblems: stanimirovic2023/P1\nstop: {max_iter: 0, timeout: 60}\n"
                f"dimensions: {list(range(1, 101))}\ninitial_points: {list(range(size // 100))}\n"
            )
            before = _children_cpu()
            subprocess.run(
                [COMMAND, "run", "trivial.yaml"], cwd=folder, check=True, capture_output=True
            )
            print(f"{size:>8,} cases: {(_children_cpu() - before) / size * 1e3:.3f} ms")


def _wall(command: list[str]) -> float:
    started = perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return perf_counter() - started


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
