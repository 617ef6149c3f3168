"""The results of an FCVAR."""

from typing import Any

import numpy as np
import pandas as pd

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_flag, check_level, refuse_unused
from statsmodels_fracoint.core.inputs.sample import check_enough
from statsmodels_fracoint.core.numerics.linalg import gram, inverse_covariance
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult
from statsmodels_fracoint.core.results.parameters import ResultsWrapper
from statsmodels_fracoint.core.results.plots import plot_forecasts
from statsmodels_fracoint.core.results.residual_tests import normality_test, whiteness_test
from statsmodels_fracoint.core.results.summary import Summary
from statsmodels_fracoint.fcvar.engine.regression import gaussian_loglike
from statsmodels_fracoint.fcvar.inputs.constraints import read_constraints
from statsmodels_fracoint.fcvar.inputs.data import FCVARData
from statsmodels_fracoint.fcvar.inputs.new_data import longer_sample, other_sample, read_rows
from statsmodels_fracoint.fcvar.likelihood_ratio import (
    Bootstrap,
    FCVARTestResult,
    constraint_test,
    order_intervals,
    series_tests,
)
from statsmodels_fracoint.fcvar.results import plots, trends
from statsmodels_fracoint.fcvar.results.forecasts import Forecasts
from statsmodels_fracoint.fcvar.results.serial_correlation import check_lags, serial_correlation
from statsmodels_fracoint.fcvar.results.summary import summarize

_BORROWED = "The estimates, their standard errors and the notes above come from another sample."


class FCVARResults(Forecasts):
    """A fitted `FCVAR`, with the inference of any statsmodels results.

    Matrices are shaped and signed as in statsmodels' VECM, and labelled if the data were.

    Attributes
    ----------
    d, b : float
        The order of the series, and how much lower that of the relations is.
    alpha, beta, gamma, pi, sigma_u : DataFrame or ndarray
        The adjustments, the relations, the lag matrices, alpha beta', and the innovations'
        covariance. The first three have standard errors, as `stderr_alpha` and so on.
    mu, rho, xi : Series, ndarray or None
        The level, the restricted constant and the unrestricted constant.
    params, bse : Series or ndarray
        Every parameter but the covariance matrix. A fixed one has a standard error of zero.
    llf, aic, bic, hqic : float
        The log-likelihood and the information criteria, which count `k_params` free parameters.
    nobs : int
        The periods after the initial values.
    resid, fittedvalues : DataFrame or ndarray
        The one-step errors and predictions in those periods.
    roots : ndarray
        The roots of the characteristic polynomial; `is_stable` says whether they are in order.
    peaks : DataFrame
        The local maxima of the likelihood, the chosen one first.
    notes : list of str
        Caveats.

    Notes
    -----
    Standard errors come from the Hessian. For b above 1/2, beta is mixed normal and converges
    faster than the rest, whose errors are then taken at a known beta.

    Examples
    --------
    >>> import statsmodels_fracoint as fc
    >>> yields = fc.datasets.load_treasury_yields()[["gs1", "gs10"]]
    >>> results = fc.FCVAR(yields, rank=1, k_ar_diff=2).fit()
    >>> results.forecast(12).iloc[-1].round(1).tolist()
    [3.9, 3.9]
    """

    def summary(
        self, alpha: float = 0.05, *, xname: Any = None, yname: Any = None, title: str | None = None
    ) -> Summary:
        """The orders, the relations and each equation, with intervals of level 1 - `alpha`.

        `yname` renames the series, and `xname` labels the rows, with a name for each of `params`.
        """
        return summarize(self, alpha, xname, yname, title)

    def lr_test(
        self,
        constraints: Any,
        *,
        bootstrap: int | None = None,
        wild: bool | None = None,
        rng: Any = None,
        n_jobs: int | None = None,
        progress: bool = True,
    ) -> FCVARTestResult:
        """Test constraints on d and b, alpha or beta by the likelihood ratio.

        Parameters
        ----------
        constraints : str, list of str, tuple or dict
            As in `FCVAR.fit`. They add to those of this fit.
        bootstrap : int, optional
            Take the p-value from so many samples of the constrained model, not from the chi-square.
        wild : bool, optional
            By default each period's residuals get a random sign, which allows for
            heteroskedasticity. With False they are drawn with replacement.
        rng : int or Generator, optional
            The seed or generator. The default is fixed, so a call repeats exactly.
        n_jobs : int, optional
            The number of workers, as in joblib. It does not change the result.
        progress : bool
            Show a bar if the work is long.

        Returns
        -------
        FCVARTestResult

        Notes
        -----
        The degrees of freedom are the parameters lost, counted by the rank of the Jacobian of
        alpha beta'. So a normalisation costs none, and under d = b, ``"d = 1, b = 1"`` costs one.

        References
        ----------
        Boswijk, H. P. and Doornik, J. A. (2004). Identifying, estimating and testing restricted
        cointegrated systems: an overview. Statistica Neerlandica 58, 440-465.
        """
        model, resampling = self.model, _read_bootstrap(bootstrap, wild, rng, n_jobs, progress)
        given = read_constraints(constraints, model._shape, model.param_names)
        test = constraint_test(
            model._estimation(self._settings), given, model.param_names, resampling
        )
        warn(*test.notes)
        return test

    def profile_conf_int(self, alpha: float = 0.05) -> Any:
        """For d and b, the interval around the estimate that `lr_test` accepts at level `alpha`.

        With lags the likelihood is often skewed, and this covers better than `conf_int`. An
        interval ends at the bounds of the search.
        """
        ends = order_intervals(self.model._estimation(self._settings), check_level("alpha", alpha))
        return self._data.label(ends, ["d", "b"], [0, 1])

    def long_run_tests(
        self,
        *,
        bootstrap: int | None = None,
        wild: bool | None = None,
        rng: Any = None,
        n_jobs: int | None = None,
        progress: bool = True,
    ) -> pd.DataFrame:
        """Test each series for weak exogeneity and for exclusion. The options are `lr_test`'s.

        A weakly exogenous series does not adjust: its row of alpha is zero. An excluded one is in
        no relation: its row of beta is zero.

        Returns
        -------
        DataFrame
            By series: "exogeneity_lr", "exogeneity_df", "exogeneity_pvalue", and the same for
            "exclusion". NaN marks a hypothesis that the fit's constraints impose or rule out.
        """
        resampling = _read_bootstrap(bootstrap, wild, rng, n_jobs, progress)
        return series_tests(
            self.model._estimation(self._settings), self.model.param_names, resampling
        )

    def test_whiteness(self, lags: int | None = None) -> HypothesisTestResult:
        """Hosking's portmanteau test of all the residuals, allowing for the estimates."""
        shape = self.model._shape
        estimated = shape.series * (shape.series * shape.lags + shape.rank)
        return whiteness_test(self._residuals, lags, longest=shape.lags + 1, estimated=estimated)

    def test_normality(self) -> HypothesisTestResult:
        """The sum of Jarque and Bera's statistics over the orthogonalised residuals."""
        return normality_test(self._residuals)

    def residual_tests(self, lags: int | None = None) -> pd.DataFrame:
        """Tests of serial correlation at the first `lags`, by default 12, as R's FCVAR has them.

        Each series has Ljung and Box's "q", and an "lm" that allows for heteroskedasticity; the
        last row has "q" for the system. Unlike `test_whiteness`, none allows for the estimates, so
        they reject less often.
        """
        return serial_correlation(self._residuals, self._data.labels, check_lags(lags, self.nobs))

    def spread(self, data: Any = None, *, standardize: bool = False) -> Any:
        """The equilibrium errors beta' X, less their means over the fitted sample.

        Parameters
        ----------
        data : array_like, optional
            Other values of the series; by default the sample. Each row is used on its own, so
            nothing looks ahead, and an incomplete row gives NaN.
        standardize : bool
            Divide by the errors' standard deviations over the fitted sample.

        Returns
        -------
        DataFrame or ndarray
            A column for each relation.
        """
        if not self.rank:
            raise ValueError("A model of rank 0 has no relations, and so no equilibrium errors.")
        beta, own = self._process.beta[: len(self._sigma)], self._data
        fitted = own.series.T @ beta
        errors, index = fitted, own.index
        if data is not None:
            new = read_rows(own, data, own.names)
            errors, index = new.values.T @ beta, new.index
        errors = errors - fitted.mean(axis=0)
        errors /= fitted.std(axis=0, ddof=1) if check_flag("standardize", standardize) else 1.0
        return errors if index is None else pd.DataFrame(errors, index, self._relations)

    @property
    def long_run_impact(self) -> Any:
        r"""The lasting effect C of the innovations.

        The series are :math:`C \Delta^{-d} \varepsilon_t` plus terms of lower order, where
        :math:`C = \beta_\perp (\alpha_\perp' (I - \sum \Gamma_i) \beta_\perp)^{-1} \alpha_\perp'`.
        """
        return self._square(trends.long_run_impact(self))

    def common_trends(self) -> Any:
        r"""The p - r stochastic trends: rows of :math:`C \Delta^{-d} \varepsilon_t`.

        Each is the trend in one of the last series, whose name and units it has. They start from
        zero after the initial values.
        """
        values, rows = trends.common_trends(self)
        data = self._data
        index = None if data.index is None else data.index[self.burn :]
        return data.label(values.T, index, [data.labels[j] for j in rows])

    def permanent_transitory(self) -> tuple[Any, Any]:
        r"""Split the series into parts of orders d and d - b, as Gonzalo and Granger (1995) do.

        The transitory part is :math:`\alpha (\beta'\alpha)^{-1} (\beta' Y_t + \rho)`, and the
        permanent part is the rest of the series.
        """
        data, passing = self._data, trends.transitory(self)
        permanent = data.label((data.series - passing).T, data.index, data.labels)
        return permanent, data.label(passing.T, data.index, data.labels)

    def price_discovery(self, alpha: float = 0.05) -> pd.DataFrame:
        r"""Each market's share in the one common trend of several prices of an asset.

        Parameters
        ----------
        alpha : float
            The intervals have level 1 - `alpha`.

        Returns
        -------
        DataFrame
            By series, the component "share" with its "bse", "lower" and "upper"; and Hasbrouck's
            information share with the series ordered first and last, "information_first" and
            "information_last".

        Notes
        -----
        The component shares are :math:`\alpha_\perp`, scaled to add up to one. They can leave
        [0, 1]. A market leads alone if it does not adjust, which `long_run_tests` tests.

        References
        ----------
        Dolatabadi, S., Nielsen, M. Ø. and Xu, K. (2015). A fractionally cointegrated VAR analysis
        of price discovery in commodity futures markets. Journal of Futures Markets 35, 339-356.
        """
        return trends.price_discovery(self, check_level("alpha", alpha))

    def apply(self, data: Any, *, deterministic: Any = None, refit: bool = False) -> Any:
        """Results for another sample of the same series.

        Parameters
        ----------
        data : array_like
            The series; a frame is matched by name. Dates place the rows in the fitted seasons;
            without labels, the first row has the season of the fit's first.
        deterministic : array_like, optional
            The model's own nonrandom columns in those periods.
        refit : bool
            Estimate again with the same options. Otherwise the estimates are kept, and with them
            the level from which the series are taken to start.

        Returns
        -------
        FCVARResults
        """
        refit = check_flag("refit", refit)
        return self._on(other_sample(self._data, data, deterministic, keep_time=not refit), refit)

    def append(self, data: Any, *, deterministic: Any = None, refit: bool = False) -> Any:
        """Results for the sample followed by new rows. The arguments are as in `apply`."""
        return self._on(longer_sample(self._data, data, deterministic), check_flag("refit", refit))

    def plot_likelihood(self, *, ax: Any = None) -> Any:
        """Draw the profile likelihood of the free orders, and return the figure."""
        return plots.plot_likelihood(self.model._estimation(self._settings), self._peaks, ax)

    def plot_roots(self, *, ax: Any = None) -> Any:
        """Draw the `roots` and the region that they must avoid, and return the figure."""
        return plots.plot_roots(self.roots, self.b, ax)

    def plot_spread(
        self, *, standardize: bool = False, fig: Any = None, figsize: Any = None
    ) -> Any:
        """Draw the equilibrium errors of `spread`, in `fig` or a new figure, and return it."""
        errors = np.asarray(self.spread(standardize=standardize)).T
        return plots.plot_spread(errors, self._data.index, self._relations, fig, figsize)

    def plot_impulse_responses(
        self,
        steps: int = 40,
        *,
        alpha: float = 0.05,
        fig: Any = None,
        figsize: Any = None,
        **options: Any,
    ) -> Any:
        """Draw `impulse_responses`, which takes the `options`, in bands of level 1 - `alpha`."""
        alpha = check_level("alpha", alpha)
        paths = np.asarray(self.impulse_responses(steps, **options))
        errors = np.asarray(self.stderr_impulse_responses(steps, **options))
        names = self._relations if options.get("relations") else self._data.names
        return plots.plot_responses(paths, errors, alpha, names, fig, figsize)

    def plot_forecast(
        self,
        steps: Any = 12,
        *,
        history: int | None = None,
        alpha: float = 0.05,
        fig: Any = None,
        figsize: Any = None,
        **options: Any,
    ) -> Any:
        """Draw the last `history` periods and `get_forecast`, which takes the `options`."""
        forecast, data = self.get_forecast(steps, **options), self._data
        return plot_forecasts(
            data.series,
            data.index,
            forecast,
            history=history,
            alpha=alpha,
            fig=fig,
            figsize=figsize,
        )

    def _on(self, data: FCVARData, refit: bool) -> Any:
        """These estimates, or new ones, for other data."""
        if refit:
            return self.model._refitted(data, self._settings)
        check_enough(data.values.shape[1], self.burn + 1, "the initial values and a prediction")
        model = self.model._with_data(data)
        residuals, nobs = model._residuals(self.params), model.nobs
        excess = np.sum(inverse_covariance(self._sigma) * gram(residuals)) - residuals.size
        llf = float(gaussian_loglike(self._sigma, nobs) - excess / 2)
        notes = list(dict.fromkeys([*self.notes, _BORROWED]))
        fields: dict[str, Any] = self._estimates() | {"nobs": nobs, "llf": llf, "notes": notes}
        return ResultsWrapper(type(self)(model, **fields))


def _read_bootstrap(bootstrap: Any, wild: Any, rng: Any, n_jobs: Any, progress: Any) -> Bootstrap:
    if bootstrap is None:
        refuse_unused("without bootstrap", wild=wild, rng=rng, n_jobs=n_jobs)
    return Bootstrap.read(bootstrap, wild, rng, n_jobs, progress)
