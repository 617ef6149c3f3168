"""Fractional cointegration as statsmodels Model and Results classes."""

from statsmodels_fracoint import datasets
from statsmodels_fracoint.exceptions import InferenceWarning
from statsmodels_fracoint.inputs.short_run import ShortRun
from statsmodels_fracoint.models.comparison import Comparison, compare
from statsmodels_fracoint.models.sensitivity import SensitivityResults
from statsmodels_fracoint.models.single import FractionalCointModel
from statsmodels_fracoint.models.single_results import FractionalCointResults
from statsmodels_fracoint.models.system import MultiCointSystem
from statsmodels_fracoint.models.system_results import MultiCointResults
from statsmodels_fracoint.report.forecast import ForecastResults
from statsmodels_fracoint.report.hypothesis import HypothesisTestResult
from statsmodels_fracoint.report.storage import from_state, load
from statsmodels_fracoint.report.wald import WaldTestResult
from statsmodels_fracoint.stattools.filtering import fracdiff
from statsmodels_fracoint.stattools.memory import MemoryResults, estimate_memory
from statsmodels_fracoint.stattools.monte_carlo import monte_carlo
from statsmodels_fracoint.stattools.simulate import simulate_system

__version__ = "0.1.0"

__all__ = [
    "Comparison",
    "ForecastResults",
    "FractionalCointModel",
    "FractionalCointResults",
    "HypothesisTestResult",
    "InferenceWarning",
    "MemoryResults",
    "MultiCointResults",
    "MultiCointSystem",
    "SensitivityResults",
    "ShortRun",
    "WaldTestResult",
    "compare",
    "datasets",
    "estimate_memory",
    "fracdiff",
    "from_state",
    "load",
    "monte_carlo",
    "simulate_system",
]
