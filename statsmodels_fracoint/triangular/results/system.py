"""The results of a system."""

import copy
from typing import Any

import pandas as pd

from statsmodels_fracoint.core.inputs.options import check_orders
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult
from statsmodels_fracoint.core.results.summary import Summary
from statsmodels_fracoint.triangular.results.base import CointResults
from statsmodels_fracoint.triangular.results.likelihood.persistence import PersistenceMixin
from statsmodels_fracoint.triangular.results.summary import summarize, summary_notes


class MultiCointResults(PersistenceMixin, CointResults):
    """The results of `MultiCointSystem.fit`.

    They are statsmodels results, with ``params``, ``bse``, ``tvalues``, ``pvalues``,
    ``cov_params`` and ``nobs``, labelled if the input was. ``resid`` and ``fittedvalues`` have a
    column for each relation.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()
    >>> formulas = ["gs1 ~ tb3ms + gs10", "gs5 ~ tb3ms + gs10"]
    >>> results = fc.MultiCointSystem.from_formula(formulas, yields).fit()
    >>> list(results.params.index[:3]), list(results.resid)
    (['gs1.Intercept', 'gs1.tb3ms', 'gs1.gs10'], ['gs1', 'gs5'])
    """

    _model_name = "MultiCointSystem"

    @property
    def notes(self) -> list[str]:
        """The caveats that the summary prints."""
        return summary_notes(self, range(len(self._fitted.d)))

    @property
    def settings(self) -> dict[str, Any]:
        """The complete options: ``model.fit(**settings)`` gives these estimates again."""
        return copy.deepcopy(self._fitted.settings)

    @property
    def cointegrating_matrix(self) -> Any:
        """Hualde and Robinson's Upsilon: a row for each equation, with minus its slopes."""
        fitted, names = self._fitted, self._fitted.layout.names
        matrix = fitted.system.upsilon(fitted.params)
        return matrix if fitted.data.index is None else pd.DataFrame(matrix, names, names)

    @property
    def gap(self) -> pd.Series:
        """Each relation's smallest gap in orders. Above 1/2, cointegration is strong."""
        names = self._fitted.layout.names
        sizes = pd.Series([gap.size for gap in self._fitted.gaps], name="gap")
        return sizes.groupby([names[gap.relation] for gap in self._fitted.gaps], sort=False).min()

    def lr_test(
        self,
        r_matrix: Any = None,
        *,
        d: Any = None,
        lags: Any = None,
        ma_lags: Any = None,
        bootstrap: int | None = None,
        wild: bool | None = None,
        rng: Any = None,
        n_jobs: int | None = None,
        progress: bool | None = None,
    ) -> HypothesisTestResult:
        """Test coefficients, orders `d` or fewer lags: see `FractionalCointResults.lr_test`."""
        orders = check_orders("d", d, self._fitted.layout.names, partial=True)
        run = {"wild": wild, "rng": rng, "n_jobs": n_jobs, "progress": progress}
        remaining = {"lags": lags, "ma_lags": ma_lags}
        return self._lr_test(r_matrix, orders, remaining, bootstrap=bootstrap, **run)

    def summary(
        self, alpha: float = 0.05, *, xname: Any = None, yname: Any = None, title: str | None = None
    ) -> Summary:
        """The settings, each equation, the orders, the gaps and the caveats.

        The summary prints as text, shows as HTML in Jupyter, and has ``as_latex`` and ``as_csv``.
        Intervals have level 1 - `alpha`. `xname` and `yname` replace the names of the coefficients
        and of the series in the tables.
        """
        return summarize(self, title, range(len(self._fitted.d)), alpha, xname, yname)
