"""Tests on a fitted system: of its coefficients, its orders and its innovations."""

from dataclasses import replace
from typing import Any

import numpy as np
from statsmodels.stats.contrast import ContrastResults

from statsmodels_fracoint.estimators.diagnostics import jarque_bera, portmanteau
from statsmodels_fracoint.estimators.fit import Fitter
from statsmodels_fracoint.estimators.solve_weighted import filter_system
from statsmodels_fracoint.exceptions import warn
from statsmodels_fracoint.inputs.cov_options import check_bootstrap_options
from statsmodels_fracoint.inputs.dynamics_options import check_lags
from statsmodels_fracoint.inputs.options import check_integer, check_rng, refuse_unused
from statsmodels_fracoint.inputs.restrictions import independent_rows, read_restriction
from statsmodels_fracoint.memory.css import joint_orders
from statsmodels_fracoint.models import caveats
from statsmodels_fracoint.models.covariance import (
    calibrated_error,
    null_statistics,
    tail_shares,
    usable,
)
from statsmodels_fracoint.models.results_core import CoreResults
from statsmodels_fracoint.numerics.arrays import Array
from statsmodels_fracoint.numerics.dynamics import Dynamics
from statsmodels_fracoint.numerics.restriction import Restriction
from statsmodels_fracoint.report.hypothesis import HypothesisTestResult
from statsmodels_fracoint.report.wald import WaldTestResult
from statsmodels_fracoint.simulation.null import ChiSquare, Simulated


class ResultsWithTests(CoreResults):
    """Results with hypothesis tests."""

    def wald_test(
        self,
        r_matrix: Any,
        *,
        bootstrap: int | None = None,
        wild: bool | None = None,
        rng: Any = None,
        n_jobs: int | None = None,
        progress: bool | None = None,
        cov_p: Any = None,
        use_f: bool | None = None,
        scalar: bool = True,
    ) -> WaldTestResult:
        r"""Test linear restrictions on the coefficients, by chi-square or by the bootstrap.

        Parameters
        ----------
        r_matrix : str, list of str, dict, array_like or tuple
            Equations in the parameters' names, such as ``"x1 = 1, x2 = -x3"``, with backticks
            round a name that looks like a number; a matrix R; or a pair (R, q).
        bootstrap : int, optional
            The number of bootstrap draws, such as 999. Each imposes the null and repeats the
            whole fit, orders included. Without it the test follows ``cov_type``.
        wild : bool, optional
            Flip each period's innovations at random instead of resampling periods, which allows
            for heteroskedasticity.
        rng : int or Generator, optional
            By default a fixed seed. The draws do not depend on `n_jobs`.
        n_jobs : int, optional
            The number of joblib workers; -1 is one for each core.
        progress : bool, optional
            Whether long work shows a progress bar, as it does by default.
        cov_p : array_like, optional
            A covariance matrix to use in place of ``cov_params()``.
        use_f : bool, optional
            Report the statistic per restriction, and refer it to the F distribution.
        scalar : bool
            Accepted as statsmodels spells it. The statistic is always a float.

        Returns
        -------
        WaldTestResult

        Notes
        -----
        The statistic is :math:`(R\hat\theta - q)' (R \hat V R')^{-1} (R\hat\theta - q)`. Redundant
        restrictions count once; contradictory ones are refused. For "ols", "nbls" and "iv" the
        bootstrap takes for :math:`\hat V` the covariance under exogenous errors of the estimated
        order.

        References
        ----------
        Hualde, J. and Robinson, P. M. (2010). Journal of Econometrics 157, 492-511. Equation (13).

        Examples
        --------
        >>> import numpy as np
        >>> import statsmodels_fracoint as fc
        >>> prices = np.log(fc.datasets.load_city_cpi().iloc[:215])
        >>> model = fc.FractionalCointModel.from_formula("philadelphia ~ new_york", prices)
        >>> test = model.fit("ols").wald_test("new_york = 1", bootstrap=199, rng=0)
        >>> test.distribution, len(test.null_distribution), test.pvalue > 0.05
        ('bootstrap', 199, True)
        """
        fitted = self._fitted
        given = {"wild": wild, "n_jobs": n_jobs, "progress": progress}
        if bootstrap is None:
            refuse_unused("without bootstrap=", **given, rng=rng)
            if fitted.replicates is None or cov_p is not None:
                return super().wald_test(r_matrix, cov_p=cov_p, use_f=use_f, scalar=scalar)
        refuse_unused("in a bootstrap test", cov_p=cov_p)
        restriction = self._with_variances(read_restriction(r_matrix, self.model.data.param_names))
        bse = np.sqrt(np.diag(fitted.cov))
        reduced = independent_rows(self._for_system(restriction), bse)
        if bootstrap is None:
            assert fitted.replicates is not None
            options, draws = fitted.cov_kwds, fitted.replicates.wald(reduced)
        else:
            chosen = {key: value for key, value in given.items() if value is not None}
            options = check_bootstrap_options("bootstrap", bootstrap, **chosen)
            draws = null_statistics(fitted, reduced, options, check_rng(rng))

        statistic, df = float(reduced.wald(fitted.params, fitted.cov)), len(reduced.values)
        per = df if use_f else 1
        null = Simulated(usable(draws).draws / per)
        pvalue = null.pvalue(statistic / per).value
        pvalue_se = (pvalue * (1 - pvalue) / len(null.draws)) ** 0.5
        chi2 = ChiSquare(df).pvalue(statistic).value if caveats.has_chi_square(fitted) else np.nan
        details = {
            "Restrictions": df,
            "Distribution": "wild bootstrap" if options["wild"] else "bootstrap",
            "Draws": len(draws),
            "Failed draws": len(draws) - len(null.draws),
            "Monte Carlo error": f"{pvalue_se:.4f}",
            "Chi-square p-value": "not valid" if np.isnan(chi2) else f"{chi2:.4f}",
        }
        return WaldTestResult._from_null(
            statistic / per,
            null,
            distribution="bootstrap",
            df_denom=df,
            chi2_pvalue=chi2,
            pvalue_se=pvalue_se,
            null_distribution=null.draws,
            failed_draws=details["Failed draws"],
            details=[(label, str(value)) for label, value in details.items()],
            **self._wald_fields(restriction, df, by_bootstrap=True),
        )

    def t_test(
        self, r_matrix: Any, *, cov_p: Any = None, use_t: bool | None = None
    ) -> ContrastResults:
        """Test each linear restriction on its own, by the bootstrap if ``cov_type`` is that."""
        test, fitted = super().t_test(r_matrix, cov_p=cov_p, use_t=use_t), self._fitted
        if fitted.replicates is None or cov_p is not None:
            return test
        restriction = self._for_system(read_restriction(r_matrix, self.model.data.param_names))
        rows = [Restriction(row[None], value) for row, value in zip(*restriction, strict=True)]
        variances = [row.covariance(fitted.cov)[0, 0] for row in rows]
        sizes = np.sqrt(np.column_stack([fitted.replicates.wald(row) for row in rows]) * variances)
        gap = restriction.gap(fitted.params)
        test.sd = calibrated_error(sizes)
        test.statistic = test.tvalue = gap / test.sd
        test.pvalue = np.squeeze(tail_shares(sizes, np.abs(gap)))
        return test

    def test_whiteness(self, lags: int | None = None) -> HypothesisTestResult:
        r"""Test that the innovations of all equations are uncorrelated at the first `lags`.

        Parameters
        ----------
        lags : int, optional
            By default ten more than the short-run model has, or a quarter of a short sample.

        Returns
        -------
        HypothesisTestResult

        Notes
        -----
        With :math:`R_j` the lag-j autocorrelations of the orthogonalised innovations, Hosking's
        (1980) :math:`n^2 \sum_j \|R_j\|^2 / (n - j)` is chi-square, less a degree of freedom for
        each lag coefficient and order. That needs efficient orders, so the test first
        re-estimates those that are not fixed, jointly with the fitted lags.
        """
        fitted, dynamics = self._fitted, self._fitted_dynamics()
        system, search, z, params = fitted.system, fitted.spec.orders, fitted.series, fitted.params
        with np.errstate(all="ignore"):
            d = joint_orders(fitted.errors[None], system.terms, search, dynamics, self.burn).d
            u = filter_system(system, z, params[None], np.nan_to_num(d), self.burn).u
            innovations = dynamics.fit(u)[0].innovations(u)[0, :, not self.burn :]
        nobs, longest = innovations.shape[-1], max((*dynamics.lags, *dynamics.ma_lags), default=0)
        default = max(longest + 1, min(longest + 10, nobs // 4))
        why = "with this short-run model and sample"
        lags = check_integer("lags", default if lags is None else lags, longest + 1, nobs // 2, why)
        free_lags = lags - len(dynamics.lags) - len(dynamics.ma_lags)
        df = len(system) ** 2 * free_lags - len(search.members)
        return HypothesisTestResult._from_null(
            float(portmanteau(innovations, lags)),
            ChiSquare(df),
            name="Portmanteau Test of Whiteness",
            null_hypothesis=f"the innovations are uncorrelated up to lag {lags}",
            alternative_hypothesis="some are correlated",
            details=[("Lags", str(lags)), ("Degrees of freedom", str(df))],
        )

    def test_normality(self) -> HypothesisTestResult:
        """Test the skewness and kurtosis of the innovations against those of a Gaussian.

        Returns
        -------
        HypothesisTestResult
            The sum of Jarque and Bera's statistics over the orthogonalised innovations, which
            is chi-square with two degrees of freedom for each equation.
        """
        innovations = self._fitted.innovations[:, not self.burn :]
        return HypothesisTestResult._from_null(
            float(jarque_bera(innovations)),
            ChiSquare(2 * len(innovations)),
            name="Jarque-Bera Test of Normality",
            null_hypothesis="the innovations are Gaussian",
            alternative_hypothesis="they are skewed, or have other tails",
            details=[("Degrees of freedom", str(2 * len(innovations)))],
        )

    def _lr_test(self, orders: Array, lags: Any, ma_lags: Any) -> HypothesisTestResult:
        """Compare this fit's sum of squares with that under fixed `orders` or fewer lags."""
        fitted, names = self._fitted, self._fitted.layout.names
        spec = replace(fitted.spec, dynamics=self._fitted_dynamics())
        if spec.memory is not None and (spec.orders.members or "lags" not in fitted.settings):
            raise ValueError("lr_test needs a likelihood: fit by GLS, or with d_method='css'.")
        known, claims = spec.orders.known.copy(), []
        for i in np.flatnonzero(~np.isnan(orders)):
            if not np.isnan(spec.orders.known[i]):
                raise ValueError(f"The order of {names[i]!r} was fixed in the fit. Estimate it.")
            shared = spec.orders.members[spec.orders.parameter[i]]
            if np.isfinite(known[i]) and known[i] != orders[i]:
                raise ValueError(f"{names[i]!r} shares its order with its block: give one value.")
            known[shared] = orders[i]
            claims.append(f"the order of {names[i]} is {orders[i]:g}")
        search, dynamics = replace(spec.orders, known=known), spec.dynamics
        df = len(spec.orders.members) - len(search.members)
        for option, value in {"lags": lags, "ma_lags": ma_lags}.items():
            full = getattr(dynamics, option)
            kept: Any = full if value is None else check_lags(option, value)
            if not set(kept) <= set(full):
                raise ValueError(f"{option} must be among those of the fit, {list(full)}.")
            if dropped := sorted(set(full) - set(kept)):
                dynamics, df = (
                    replace(dynamics, **{option: kept}),
                    df + len(dropped) * len(names) ** 2,
                )
                claims.append(f"{option} {dropped} have zero coefficients")
        if not df:
            raise ValueError("lr_test needs a restriction: an order to fix, or fewer lags.")
        fitter = Fitter(fitted.system, fitted.series)
        with np.errstate(all="ignore"):
            restricted = fitter.joint_orders(replace(spec, orders=search, dynamics=dynamics))
            statistic = float(restricted.deviance[0] - fitter.joint_orders(spec).deviance[0])
        if not np.isfinite(statistic):
            raise ValueError("The restricted errors are collinear, so they have no likelihood.")
        return HypothesisTestResult._from_null(
            max(statistic, 0.0),
            ChiSquare(df),
            name="Likelihood-Ratio Test",
            null_hypothesis=", and ".join(claims),
            alternative_hypothesis="the model as fitted",
            details=[("Degrees of freedom", str(df))],
        )

    def _fitted_dynamics(self) -> Dynamics:
        """The fit's short-run model, with any choice of lags settled."""
        dynamics = self._fitted.spec.dynamics
        return dynamics if dynamics.criterion is None else Dynamics(tuple(self.lags))

    def _for_system(self, restriction: Restriction) -> Restriction:
        """The same restriction on all of the system's parameters."""
        hidden = len(self._fitted.params) - len(self.params)
        return Restriction(np.pad(restriction.matrix, [(0, 0), (0, hidden)]), restriction.values)

    def _with_variances(self, restriction: Restriction) -> Restriction:
        lacking = restriction.involved & np.isnan(np.diag(self._fitted.cov))[self._shown]
        if lacking.any():
            name = self.model.data.param_names[lacking.argmax()]
            raise ValueError(super()._why_no_variance(name))
        return restriction

    def _why_no_variance(self, name: str) -> str:
        if self.cov_type == "none":
            return caveats.no_inference(self.method)
        return super()._why_no_variance(name)

    def _restriction_notes(self, restriction: Restriction) -> list[str]:
        notes = caveats.mixed_rate_notes(self._fitted, self._for_system(restriction))
        for note in notes:
            warn(note)
        return notes

    def _wald_fields(
        self, restriction: Restriction, df: int, by_bootstrap: bool = False
    ) -> dict[str, Any]:
        fields = super()._wald_fields(restriction, df)
        fields["notes"] += [] if by_bootstrap else caveats.inference_notes(self._fitted)
        fields["notes"] += caveats.fit_warnings(self._fitted)
        return fields

    def _terms(self) -> dict[str, list[int]]:
        layout, formulas = self._fitted.layout, self._fitted.data.formulas
        term_of = {c: term for f in formulas for term, columns in f.terms.items() for c in columns}
        labels = [(i, name) for i in range(len(layout.names)) for name in layout.term_names(i)]
        terms: dict[str, list[int]] = {}
        for at, full_name in enumerate(self.model.data.param_names):
            name = labels[at][1]
            terms.setdefault(full_name.removesuffix(name) + term_of.get(name, name), []).append(at)
        return terms
