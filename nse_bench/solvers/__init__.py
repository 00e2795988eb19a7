"""Methods by family, their line searches, and the one driver that runs and judges them."""

from nse_bench.solvers import baselines, conjugate, directions, gradient, residual, spectral
from nse_bench.solvers.method import METHODS

__all__ = ["METHODS", "baselines", "conjugate", "directions", "gradient", "residual", "spectral"]
