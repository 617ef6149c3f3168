"""Fractional cointegration as statsmodels Model and Results classes."""

from statsmodels_fracoint import datasets
from statsmodels_fracoint.exceptions import InferenceWarning
from statsmodels_fracoint.inputs.short_run import ShortRun
from statsmodels_fracoint.report.hypothesis import HypothesisTestResult
from statsmodels_fracoint.report.storage import from_state, load
from statsmodels_fracoint.stattools.filtering import fracdiff
from statsmodels_fracoint.stattools.memory import MemoryResults, estimate_memory
from statsmodels_fracoint.stattools.simulate import simulate_system

__version__ = "0.1.0"

__all__ = [
    "HypothesisTestResult",
    "InferenceWarning",
    "MemoryResults",
    "ShortRun",
    "datasets",
    "estimate_memory",
    "fracdiff",
    "from_state",
    "load",
    "simulate_system",
]
