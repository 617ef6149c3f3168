"""Fractional cointegration as statsmodels Model and Results classes."""

from statsmodels_fracoint import datasets
from statsmodels_fracoint.exceptions import InferenceWarning
from statsmodels_fracoint.inputs.short_run import ShortRun
from statsmodels_fracoint.models.arfima import ARFIMA
from statsmodels_fracoint.models.arfima_results import ARFIMAResults
from statsmodels_fracoint.models.arfima_selection import ARFIMAOrderResults, arfima_select_order
from statsmodels_fracoint.models.comparison import Comparison, compare
from statsmodels_fracoint.models.sensitivity import SensitivityResults
from statsmodels_fracoint.models.single import FractionalCointModel
from statsmodels_fracoint.models.single_results import FractionalCointResults
from statsmodels_fracoint.models.system import MultiCointSystem
from statsmodels_fracoint.models.system_results import MultiCointResults
from statsmodels_fracoint.report.breaks import BreakTestResult
from statsmodels_fracoint.report.forecast import ForecastResults
from statsmodels_fracoint.report.hypothesis import HypothesisTestResult
from statsmodels_fracoint.report.qd import QDDetrendResults, QDRankTestResult
from statsmodels_fracoint.report.residual_memory import ResidualMemoryTestResult
from statsmodels_fracoint.report.storage import from_state, load
from statsmodels_fracoint.report.wald import WaldTestResult
from statsmodels_fracoint.stattools.coint_report import CointReport, coint_report
from statsmodels_fracoint.stattools.filtering import fracdiff
from statsmodels_fracoint.stattools.gregory_hansen import gregory_hansen
from statsmodels_fracoint.stattools.hausman import HausmanResult, hausman_test
from statsmodels_fracoint.stattools.memory import MemoryResults, estimate_memory
from statsmodels_fracoint.stattools.monte_carlo import monte_carlo
from statsmodels_fracoint.stattools.order_equality import OrderEqualityResult, order_equality_test
from statsmodels_fracoint.stattools.qd import qd_detrend, qd_rank_test
from statsmodels_fracoint.stattools.rank_selection import RankSelection, select_rank
from statsmodels_fracoint.stattools.residual_memory import residual_memory_test
from statsmodels_fracoint.stattools.shin import ShinTestResult, hao_test, shin_test
from statsmodels_fracoint.stattools.simulate import simulate_system
from statsmodels_fracoint.stattools.structure_selection import StructureSelection, select_structure

__version__ = "0.1.0"

__all__ = [
    "ARFIMA",
    "ARFIMAOrderResults",
    "ARFIMAResults",
    "BreakTestResult",
    "CointReport",
    "Comparison",
    "ForecastResults",
    "FractionalCointModel",
    "FractionalCointResults",
    "HausmanResult",
    "HypothesisTestResult",
    "InferenceWarning",
    "MemoryResults",
    "MultiCointResults",
    "MultiCointSystem",
    "OrderEqualityResult",
    "QDDetrendResults",
    "QDRankTestResult",
    "RankSelection",
    "ResidualMemoryTestResult",
    "SensitivityResults",
    "ShinTestResult",
    "ShortRun",
    "StructureSelection",
    "WaldTestResult",
    "arfima_select_order",
    "coint_report",
    "compare",
    "datasets",
    "estimate_memory",
    "fracdiff",
    "from_state",
    "gregory_hansen",
    "hao_test",
    "hausman_test",
    "load",
    "monte_carlo",
    "order_equality_test",
    "qd_detrend",
    "qd_rank_test",
    "residual_memory_test",
    "select_rank",
    "select_structure",
    "shin_test",
    "simulate_system",
]
