"""Tests on a fitted system: of its coefficients, its orders and its innovations."""

from dataclasses import replace
from typing import Any

import numpy as np
from statsmodels.stats.contrast import ContrastResults

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import refuse_unused
from statsmodels_fracoint.core.inputs.restrictions import (
    describe_restriction,
    independent_rows,
    read_restriction,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import orthonormalize
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.results.hypothesis import HypothesisTestResult
from statsmodels_fracoint.core.results.residual_tests import normality_test, whiteness_test
from statsmodels_fracoint.core.results.wald import WaldTestResult
from statsmodels_fracoint.core.simulation.null import ChiSquare
from statsmodels_fracoint.triangular.engine.orders.css import joint_orders
from statsmodels_fracoint.triangular.engine.solve_weighted import filter_system
from statsmodels_fracoint.triangular.inputs.dynamics_options import check_searchable
from statsmodels_fracoint.triangular.results import caveats
from statsmodels_fracoint.triangular.results.covariance import (
    SizeDistribution,
    calibrated_error,
    tail_shares,
)
from statsmodels_fracoint.triangular.results.estimates import EstimatedResults
from statsmodels_fracoint.triangular.results.likelihood.fitted import FittedLikelihood
from statsmodels_fracoint.triangular.results.likelihood.ratio_test import (
    calibrated_null,
    close_call_notes,
    disagreement_notes,
    lr_test,
    ratio_notes,
)
from statsmodels_fracoint.triangular.results.likelihood.refits import (
    asked_resampling,
    can_refit,
    draw_null,
    own_resampling,
)

_WITHOUT_SAMPLE = (
    "Without the sample the null cannot be imposed, so this test may differ from the intervals."
)


class HypothesisMixin(EstimatedResults):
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
            for heteroskedasticity. By default it is as in the fit's own bootstrap, if any.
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
        order. After "mle" the statistic is the likelihood ratio, as in `lr_test`, unless the fit
        has ``cov_type="asymptotic"`` and there is no bootstrap. So a test always agrees with the
        fit's intervals.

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
        fitted, run = self._fitted, {"wild": wild, "n_jobs": n_jobs, "progress": progress}
        resampling = asked_resampling(fitted, bootstrap, rng, **run)
        imposes_null = resampling is not None or (self._inverts_tests and cov_p is None)
        if not imposes_null and (fitted.replicates is None or cov_p is not None):
            return super().wald_test(r_matrix, cov_p=cov_p, use_f=use_f, scalar=scalar)
        refuse_unused("in a bootstrap test", cov_p=cov_p)
        restriction, reduced = self._read_for_refit(r_matrix)
        df, resampling = len(reduced.values), resampling or own_resampling(fitted)
        fields = self._wald_fields(restriction, df, is_valid=True)
        if self.method == "mle":
            fields |= {
                "name": "Likelihood-Ratio Test",
                "notes": ratio_notes(fitted) + fields["notes"],
            }
        if not imposes_null:
            assert fitted.replicates is not None
            statistic = float(reduced.wald(fitted.params, fitted.cov))
            draws, wild = fitted.replicates.wald(reduced), fitted.cov_kwds["wild"]
        elif resampling is not None:
            statistic = self._refits.statistic(reduced)
            draws, wild = self._refits.statistics(reduced, resampling), resampling.wild
        else:
            return self._by_calibrated_ratio(reduced, bool(use_f), fields)

        is_valid = self.method == "mle" or caveats.has_chi_square(fitted)
        chi2 = ChiSquare(df).pvalue(statistic).value if is_valid else np.nan
        if use_f:
            statistic, draws = statistic / df, draws / df
        null, facts = draw_null(draws, statistic, bool(wild), chi2)
        own = calibrated_null(fitted, df, reduced.involved)
        own = replace(own, factor=own.factor / df) if use_f else own
        fields["notes"] = disagreement_notes(fitted, statistic, own, null) + fields["notes"]
        return WaldTestResult._from_null(
            statistic,
            null,
            distribution="bootstrap",
            df_denom=self.df_resid if use_f else df,
            chi2_pvalue=chi2,
            pvalue_se=null.pvalue_error(statistic),
            null_distribution=null.draws,
            failed_draws=len(draws) - len(null.draws),
            details=[("Restrictions", str(df)), *facts],
            **fields,
        )

    def t_test(
        self, r_matrix: Any, *, cov_p: Any = None, use_t: bool | None = None
    ) -> ContrastResults:
        """Test each linear restriction on its own, with the p-value that `wald_test` gives it."""
        test, fitted = super().t_test(r_matrix, cov_p=cov_p, use_t=use_t), self._fitted
        if cov_p is not None or (fitted.replicates is None and not self._inverts_tests):
            return test
        restriction = read_restriction(r_matrix, self.model.data.param_names)
        rows = [
            Restriction(row[None], value[None]) for row, value in zip(*restriction, strict=True)
        ]
        if self._inverts_tests:
            test.pvalue = np.squeeze([self.wald_test(tuple(row)).pvalue for row in rows])
            return test
        assert fitted.replicates is not None
        rows = [self._for_system(row) for row in rows]
        variances = [row.covariance(fitted.cov)[0, 0] for row in rows]
        sizes = np.sqrt(np.column_stack([fitted.replicates.wald(row) for row in rows]) * variances)
        gap = restriction.gap(self.params)
        test.sd = calibrated_error(sizes)
        test.dist = SizeDistribution(sizes / test.sd)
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
        re-estimates those of a two-step fit, jointly with the fitted lags.
        """
        fitted, skip = self._fitted, not self.burn
        if fitted.data.estimated_on:
            return whiteness_test(fitted.innovations[:, skip:], lags, longest=0, estimated=0)
        system, search, dynamics = fitted.system, fitted.spec.orders, fitted.settled_dynamics
        longest = max((*dynamics.lags, *dynamics.ma_lags), default=0)
        if isinstance(fitted, FittedLikelihood):
            innovations, count = fitted.innovations, fitted.short_run_count
        else:
            check_searchable(dynamics, len(system))
            with np.errstate(all="ignore"):
                d = joint_orders(fitted.errors[None], system.terms, search, dynamics, self.burn).d
                z, params = fitted.series, fitted.params[None]
                u = filter_system(system, z, params, np.nan_to_num(d), self.burn).u
                innovations = dynamics.fit(u)[0].innovations(u)[0]
            count = len(system) ** 2 * (len(dynamics.lags) + len(dynamics.ma_lags))
        estimated = count + len(search.members)
        return whiteness_test(innovations[:, skip:], lags, longest=longest, estimated=estimated)

    def test_normality(self) -> HypothesisTestResult:
        """Test the skewness and kurtosis of the innovations against those of a Gaussian.

        Returns
        -------
        HypothesisTestResult
            The sum of Jarque and Bera's statistics over the orthogonalised innovations, which
            is chi-square with two degrees of freedom for each equation.
        """
        return normality_test(self._fitted.innovations[:, not self.burn :])

    @property
    def _inverts_tests(self) -> bool:
        """Whether the intervals come from tests that impose their null, and these can be made."""
        return self._fitted.profiles is not None and can_refit(self._fitted)

    def _lr_test(
        self, r_matrix: Any, orders: Array, remaining: dict[str, Any], **run: Any
    ) -> HypothesisTestResult:
        fitted, claims, reduced = self._fitted, [], None
        resampling = asked_resampling(fitted, **run)
        if r_matrix is not None:
            restriction, reduced = self._read_for_refit(r_matrix)
            claims = describe_restriction(restriction, self.model.data.param_names)
            resampling = resampling or (own_resampling(fitted) if self.method == "mle" else None)
        return lr_test(self._refits, reduced, claims, orders, remaining, resampling)

    def _by_calibrated_ratio(
        self, reduced: Restriction, use_f: bool, fields: dict[str, Any]
    ) -> WaldTestResult:
        df, statistic = len(reduced.values), self._refits.statistic(reduced)
        null, share = calibrated_null(self._fitted, df, reduced.involved), 1 / df if use_f else 1
        fields["notes"] = close_call_notes(self._fitted, statistic, null) + fields["notes"]
        return WaldTestResult._from_null(
            statistic * share,
            replace(null, factor=null.factor * share),
            distribution="F" if use_f else "chi2",
            df_denom=self.df_resid if use_f else df,
            chi2_pvalue=ChiSquare(df).pvalue(statistic).value,
            details=[("Restrictions", str(df)), *null.facts],
            **fields,
        )

    def _read_for_refit(self, r_matrix: Any) -> tuple[Restriction, Restriction]:
        """A restriction as it was written, and its independent rows on all the parameters."""
        fitted, names = self._fitted, self.model.data.param_names
        restriction = read_restriction(r_matrix, names)
        lacking = restriction.involved & ~(np.diag(fitted.cov) > 0)[self._shown]
        if lacking.any():
            raise ValueError(self._why_fixed(names[lacking.argmax()]))
        self._refuse_constrained(restriction)
        return restriction, independent_rows(
            self._for_system(restriction), np.sqrt(np.diag(fitted.cov))
        )

    def _testable(self, r_matrix: Any, cov_p: Any) -> tuple[Restriction, Array]:
        restriction, cov = super()._testable(r_matrix, cov_p)
        self._refuse_constrained(restriction)
        return restriction, cov

    def _refuse_constrained(self, restriction: Restriction) -> None:
        if "constraints" not in self._fitted.settings:
            return
        imposed = np.array(self._fitted.settings["constraints"][0])
        tested = self._for_system(restriction).matrix
        alone, beside = (
            orthonormalize(rows).independent for rows in (tested, np.r_[imposed, tested])
        )
        if alone.sum() > beside[len(imposed) :].sum():
            raise ValueError("The fit's constraints already settle this. Test it on the free fit.")

    def _for_system(self, restriction: Restriction) -> Restriction:
        """The same restriction on all of the system's parameters."""
        hidden = len(self._fitted.params) - len(self.params)
        return Restriction(np.pad(restriction.matrix, [(0, 0), (0, hidden)]), restriction.values)

    def _why_no_variance(self, name: str) -> str:
        if self.cov_type == "none":
            return caveats.no_inference(self.method)
        return self._why_fixed(name)

    def _why_fixed(self, name: str) -> str:
        if self._fitted.cov[(self.model.data.param_names.index(name),) * 2] == 0:
            return f"{name!r} is fixed by the fit's constraints. Test it on the free fit."
        return super()._why_no_variance(name)

    def _restriction_notes(self, restriction: Restriction) -> list[str]:
        notes = caveats.mixed_rate_notes(self._fitted, self._for_system(restriction))
        for note in notes:
            warn(note)
        return notes

    def _wald_fields(
        self, restriction: Restriction, df: int, is_valid: bool = False
    ) -> dict[str, Any]:
        fields = super()._wald_fields(restriction, df)
        fields["notes"] += [] if is_valid else caveats.inference_notes(self._fitted)
        fields["notes"] += caveats.fit_warnings(self._fitted)
        if self._fitted.profiles is not None and not can_refit(self._fitted):
            fields["notes"].append(_WITHOUT_SAMPLE)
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
