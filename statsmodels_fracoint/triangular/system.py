"""Several fractional cointegrating relations, in nested blocks."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from statsmodels_fracoint.core.inputs.options import is_sequence
from statsmodels_fracoint.core.results.plain import record
from statsmodels_fracoint.triangular.inputs.arguments import ModelTerms, read_blocks, read_formulas
from statsmodels_fracoint.triangular.inputs.system_data import SystemData
from statsmodels_fracoint.triangular.model import TriangularModel
from statsmodels_fracoint.triangular.results.system import MultiCointResults
from statsmodels_fracoint.triangular.short_run import ShortRun


@record
class MultiCointSystem(TriangularModel):
    r"""A block-triangular system of relations whose errors have different orders.

    Parameters
    ----------
    endog : array_like
        From 2 to 50 series. Those explained by the relations of lowest order come first, and
        the common trends last.
    ranks : int or sequence of int
        The dimensions r1 > r2 > ... of the nested cointegrating spaces. Each series among the
        first r1 is regressed on all series of the later blocks.
    trend : str or sequence of float
        The deterministic part of each relation: "n", "c", "t", "ct", "ctt", or real powers of
        t = 1, ..., n.
    exog_trend : str or sequence of float
        The deterministic part of each common trend.
    seasonal, deterministic, instruments, missing
        As in `FractionalCointModel`.

    Attributes
    ----------
    ranks : tuple of int
        The ranks, also where they were worked out from formulas.

    Notes
    -----
    With :math:`\Upsilon` upper triangular, short-memory :math:`u_t`, and orders that rise from
    block to block,

    .. math:: \Upsilon z_t = M g_t
              + \operatorname{diag}(\Delta^{-\delta_1}, \dots, \Delta^{-\delta_r}) u_t.

    Coefficients are named ``equation.term`` and have regression signs, opposite to those in
    :math:`\Upsilon`.

    References
    ----------
    Hualde, J. and Robinson, P. M. (2010). Semiparametric inference in multivariate fractionally
    cointegrated systems. Journal of Econometrics 157, 492-511. Equations (2) to (5).

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> upsilon = [[1, -1, 2], [0, 1, -3], [0, 0, 1]]
    >>> z = fc.simulate_system(2000, [0.0, 0.8, 1.6], upsilon=upsilon, rng=0)
    >>> fc.MultiCointSystem(z, ranks=(2, 1)).fit().cointegrating_matrix.round(1)
    array([[ 1., -1.,  2.],
           [ 0.,  1., -3.],
           [ 0.,  0.,  1.]])
    """

    def __init__(
        self,
        endog: Any,
        *,
        ranks: int | Sequence[int],
        trend: Any = "c",
        exog_trend: Any = "ct",
        seasonal: int | bool | None = None,
        deterministic: Any = None,
        instruments: Any = None,
        missing: str = "trim",
    ) -> None:
        terms = ModelTerms(trend, exog_trend, seasonal)
        others = {"deterministic": deterministic, "instruments": instruments, "missing": missing}
        self._set_up(read_blocks(endog, ranks, terms, **others))

    @classmethod
    def from_formula(
        cls,
        formula: str | Sequence[str],
        data: Any,
        *,
        subset: Any = None,
        trend: Any = "c",
        exog_trend: Any = "ct",
        seasonal: int | bool | None = None,
        deterministic: Any = None,
        instruments: Any = None,
        missing: str = "trim",
        eval_env: Any = 0,
    ) -> Self:
        """Build the system from a formula for each relation, given in any order.

        Series without a formula are the common trends. Relations among those alone form one
        block, relations that involve that block's series the next, and so on. A regressor left
        out is an exclusion restriction.

        Parameters
        ----------
        formula : list of str
            As in ``["e ~ p_uk + p_us", "p_uk ~ p_us"]``. A categorical term in any of them
            enters every equation.
        data, subset, trend, exog_trend, seasonal, deterministic, instruments, missing, eval_env
            As in `FractionalCointModel.from_formula`.

        Returns
        -------
        MultiCointSystem
        """
        texts: list[Any] = list(formula) if is_sequence(formula) else [formula]
        if not texts:
            raise ValueError("formula is empty. Give a formula for each cointegrating relation.")
        terms = ModelTerms(trend, exog_trend, seasonal)
        others = {"deterministic": deterministic, "instruments": instruments, "missing": missing}
        others |= {"subset": subset, "eval_env": eval_env}
        return cls._from_data(read_formulas(texts, data, terms, **others))

    def _set_up(self, data: SystemData) -> None:
        layout = data.layout
        endog = data.label(data.series[: len(layout.names)].copy(), layout.names)
        super().__init__(data, endog, None, layout.param_names)
        self.data.ynames = list(layout.names)
        self.ranks = layout.ranks

    def predict(self, params: Any) -> Any:
        """Each relation's right-hand side over the sample, at the given `params`."""
        self._data.require_values()
        z, count = self._data.series, self._data.layout.relations
        return (z[:count] - self._system.errors(z, np.asarray(params))[:count]).T

    def fit(
        self,
        method: str = "weighted",
        *,
        d: Any = None,
        pool: bool = True,
        d_method: str | None = None,
        d_bandwidth: int | str | None = None,
        d_kwds: dict[str, Any] | None = None,
        bandwidth: int | None = None,
        spectrum_bandwidth: int | None = None,
        correction_bandwidth: int | None = None,
        lags: Any = None,
        ma_lags: Any = 0,
        own_lags: bool | None = None,
        integer_orders: bool | None = None,
        fuller: float | None = None,
        short_run: ShortRun | None = None,
        instrument: str | None = None,
        integrate: Any = None,
        burn: int = 0,
        iterations: int | None = None,
        constraints: Any = None,
        cov_type: str | None = None,
        cov_kwds: dict[str, Any] | None = None,
        rng: Any = None,
    ) -> Any:
        """Estimate all equations at once.

        Parameters
        ----------
        method : str
            As in `FractionalCointModel.fit`, like every option but the next two.
        d : sequence or dict, optional
            The known order of each equation's error, in the order of ``endog_names`` or by
            name. An order that is None or left out is estimated.
        pool : bool
            Whether the orders to be estimated within a block are one and the same.

        Returns
        -------
        MultiCointResults
        """
        options = self._fit_options(locals())
        return MultiCointResults._wrapped(self, self._fit(options, cov_type, cov_kwds, rng))
