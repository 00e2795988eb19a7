"""Benchmarks, performance profiles and paper reproductions for matrix-free solvers."""

__version__ = "1.0.0"
