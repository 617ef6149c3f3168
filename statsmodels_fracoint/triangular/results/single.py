"""The results of a single relation."""

import copy
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.tsa.base.prediction import PredictionResults

from statsmodels_fracoint.cointegration.residual_memory import residual_memory_test
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult
from statsmodels_fracoint.core.results.summary import Summary
from statsmodels_fracoint.triangular.inputs.order_options import joined_orders
from statsmodels_fracoint.triangular.results.base import CointResults
from statsmodels_fracoint.triangular.results.likelihood.persistence import PersistenceMixin
from statsmodels_fracoint.triangular.results.summary import summarize, summary_notes
from statsmodels_fracoint.triangular.results.system import MultiCointResults


class FractionalCointResults(PersistenceMixin, CointResults):
    """The results of `FractionalCointModel.fit`.

    They are statsmodels results, with ``params``, ``bse``, ``tvalues``, ``pvalues``,
    ``cov_params`` and ``nobs`` for the relation alone, labelled if the input was. `system` has
    the regressors' equations too.

    Examples
    --------
    >>> import numpy as np
    >>> import statsmodels_fracoint as fc
    >>> prices = np.log(fc.datasets.load_city_cpi().iloc[:215])
    >>> model = fc.FractionalCointModel.from_formula("philadelphia ~ new_york", prices)
    >>> results = model.fit("gls_time", lags=[1, 4])
    >>> round(results.d_resid, 2), results.d_exog.round(2).to_dict()
    (0.61, {'new_york': 1.4})
    """

    _model_name = "FractionalCointModel"

    @property
    def d_resid(self) -> float:
        """The order of the equilibrium error."""
        return float(self._fitted.d[0])

    @property
    def d_resid_bse(self) -> float:
        """The standard error of `d_resid`; NaN if it was fixed."""
        return float(self.d_bse.iloc[0])

    @property
    def d_exog(self) -> pd.Series:
        """The order of each regressor."""
        return self.d.iloc[1:]

    @property
    def d_exog_bse(self) -> pd.Series:
        """The standard errors of `d_exog`; NaN for an order that was fixed."""
        return self.d_bse.iloc[1:]

    @property
    def gap(self) -> pd.Series:
        """Each regressor's order less the error's. Above 1/2, cointegration is strong."""
        return (self.d_exog - self.d_resid).rename("gap")

    @property
    def system(self) -> Any:
        """The same fit as `MultiCointResults`, where the regressors' trends can be tested."""
        return MultiCointResults._from_fields(self._fitted)

    @property
    def notes(self) -> list[str]:
        """The caveats that the summary prints."""
        return summary_notes(self, range(1))

    @property
    def settings(self) -> dict[str, Any]:
        """The complete options: ``model.fit(**settings)`` gives these estimates again."""
        settings = copy.deepcopy(self._fitted.settings)
        del settings["pool"]
        d_resid, *d_exog = settings.pop("d")
        return settings | {"d_resid": d_resid, "d_exog": d_exog}

    def half_life(self) -> Any:
        """The periods until a deviation stays below half; see `MultiCointResults.half_life`."""
        return float(super().half_life().iloc[0])

    def half_life_conf_int(self, alpha: float = 0.05) -> Any:
        """The ends (lower, upper) for `half_life`; see `MultiCointResults.half_life_conf_int`."""
        return tuple(super().half_life_conf_int(alpha).iloc[0].tolist())

    def lr_test(
        self,
        r_matrix: Any = None,
        *,
        d_resid: float | None = None,
        d_exog: Any = None,
        lags: Any = None,
        ma_lags: Any = None,
        bootstrap: int | None = None,
        wild: bool | None = None,
        rng: Any = None,
        n_jobs: int | None = None,
        progress: bool | None = None,
    ) -> HypothesisTestResult:
        r"""Test coefficients, orders or fewer lags by the likelihood ratio, after "mle" or "css".

        Parameters
        ----------
        r_matrix : restriction, optional
            Linear restrictions on the coefficients, as in `wald_test`.
        d_resid, d_exog : optional
            The orders under the null, as in ``fit``.
        lags, ma_lags : int or list of int, optional
            The lags that remain under the null.
        bootstrap, wild, rng, n_jobs, progress : optional
            As in `wald_test`. Each draw repeats any choice of lags.

        Returns
        -------
        HypothesisTestResult

        Notes
        -----
        With :math:`\hat\Sigma` the innovations' covariance, minimised with and without the null,
        :math:`n \log(|\hat\Sigma_0| / |\hat\Sigma|)` is about chi-square. After "mle" it is scaled
        as for the fit's intervals. Where a criterion chose the lags, it does so again under the
        null, and the statistic includes the change in its penalty. If an order is free too, a test
        of coefficients admits a lag an equation by AIC, and has Cox and Reid's adjustment. A
        two-step fit with given lags tests orders and lags at its first step's coefficients.

        A null under which the gap is not positive leaves the coefficients unidentified: to test
        for no cointegration, use `coint_test`.

        References
        ----------
        Robinson, P. M. and Iacone, F. (2005). Journal of Econometrics 129, 263-298. Table 11.

        Cox, D. R. and Reid, N. (1987). Journal of the Royal Statistical Society B 49, 1-39.

        Examples
        --------
        >>> import numpy as np
        >>> import statsmodels_fracoint as fc
        >>> prices = np.log(fc.datasets.load_city_cpi().iloc[:215])
        >>> model = fc.FractionalCointModel.from_formula("philadelphia ~ new_york", prices)
        >>> model.fit("gls_time", lags=[1, 4]).lr_test(d_resid=0, d_exog=1).pvalue < 0.01
        True
        >>> model.fit("mle", cov_type="asymptotic").lr_test("new_york = 1").pvalue > 0.05
        True
        """
        orders = joined_orders(self._fitted.layout, d_resid, d_exog)
        run = {"wild": wild, "rng": rng, "n_jobs": n_jobs, "progress": progress}
        remaining = {"lags": lags, "ma_lags": ma_lags}
        return self._lr_test(r_matrix, np.array(orders), remaining, bootstrap=bootstrap, **run)

    def residual_memory_test(self, **options: Any) -> Any:
        """Call `residual_memory_test` with this model's data and terms, and these `options`.

        The test makes its own least-squares residuals, to which its null distribution belongs.
        """
        y, x, terms = self._relation_data(0)
        return residual_memory_test(y, x, **terms | options)

    def summary(
        self, alpha: float = 0.05, *, xname: Any = None, yname: Any = None, title: str | None = None
    ) -> Summary:
        """The settings, the coefficients, the orders, the gaps and the caveats.

        The summary prints as text, shows as HTML in Jupyter, and has ``as_latex`` and ``as_csv``.
        Intervals have level 1 - `alpha`. `xname` and `yname` replace the names of the coefficients
        and of y in the tables.
        """
        return summarize(self, title, range(1), alpha, xname, yname)

    def _by_relation(self, values: Array, index: pd.Index | None) -> Any:
        frame = super()._by_relation(values, index)
        return frame[:, 0] if index is None else frame.iloc[:, 0]

    def _as_prediction(self, mean: Array, variance: Array, labels: pd.Index | None) -> Any:
        return PredictionResults(mean[0], variance[0], row_labels=labels)
