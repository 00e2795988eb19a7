"""Helpers for tests that run grids."""

import csv
import subprocess
import sys
import time
from pathlib import Path
from textwrap import dedent

COMMAND = [sys.executable, "-P", "-m", "nse_bench"]

STEADY = """
    def steady(problem, x, *, step=0.3):
        Fx = problem.F(x)
        while True:
            yield x, Fx
            x = x - step * Fx
            Fx = problem.F(x)

    def line(x):
        return x - 1
"""


def write(name, *parts):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text("\n".join(map(dedent, parts)), encoding="utf-8")


def rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def without_cpu(path):
    return [{**row, "cpu": ""} for row in rows(path)]


def start(*args, **options):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COMMAND, *map(str, args)], **quiet, **options)


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)


def wait_for_rows(path, count):
    wait_until(lambda: Path(path).exists() and Path(path).read_bytes().count(b"\n") > count)


def gone(process):
    try:
        return not process.is_running() or process.status() == "zombie"
    except Exception:  # it ended between the two questions
        return True
