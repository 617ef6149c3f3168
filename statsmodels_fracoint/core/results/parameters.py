"""What all our statsmodels results share: linear hypotheses, and storage.

A subclass of `ParameterResults` sets ``model.data.param_names``, defines ``summary``,
``remove_data``, ``_to_fields`` and the class method ``_from_fields`` (see `plain.record`),
and is handed to users, by ``fit`` and by ``_from_fields`` alike, inside a `ResultsWrapper`.
"""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.base import wrapper
from statsmodels.base.model import LikelihoodModelResults, LikelihoodResultsWrapper
from statsmodels.stats.contrast import ContrastResults, WaldTestResults

from statsmodels_fracoint.core.inputs.options import check_level
from statsmodels_fracoint.core.inputs.restrictions import (
    describe_hypotheses,
    independent_rows,
    read_covariance,
    read_restriction,
)
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.restriction import Restriction
from statsmodels_fracoint.core.numerics.varma import CRITERIA, lag_penalty
from statsmodels_fracoint.core.results.storage import File, Storable, load, write
from statsmodels_fracoint.core.results.wald import WaldTestResult
from statsmodels_fracoint.core.simulation.null import ChiSquare, FisherF


class ParameterResults(Storable, LikelihoodModelResults):
    """Estimates with an asymptotic covariance matrix, in which NaN marks a missing variance."""

    def __init__(self, model: Any, params: Array, cov: Array, nobs: int) -> None:
        super().__init__(model, params, normalized_cov_params=cov, use_t=False)
        self.nobs = nobs
        self.df_model = len(params) - self.k_constant
        self.df_resid = nobs - len(params)

    @property
    def tvalues(self) -> Array:
        """Each estimate over its standard error; NaN for one that is fixed."""
        return self.params / np.where(self.bse > 0, self.bse, np.nan)

    def conf_int(self, alpha: float = 0.05) -> Array:
        """Confidence intervals of level 1 - `alpha`, a row for each parameter."""
        return super().conf_int(check_level("alpha", alpha))

    def wald_test(
        self, r_matrix: Any, *, cov_p: Any = None, use_f: bool | None = None, scalar: bool = True
    ) -> WaldTestResult:
        r"""Test linear restrictions jointly.

        Parameters
        ----------
        r_matrix : str, list of str, dict, array_like or tuple
            Equations in the parameters' names, such as ``"x1 = 1, x2 = -x3"``, with backticks
            round a name that looks like a number; a matrix R; or a pair (R, q).
        cov_p : array_like, optional
            A covariance matrix to use in place of ``cov_params()``.
        use_f : bool, optional
            Refer the statistic per restriction to the F distribution.
        scalar : bool
            Accepted as statsmodels spells it. The statistic is always a float.

        Returns
        -------
        WaldTestResult

        Notes
        -----
        The statistic :math:`(R\hat b - q)' (R \hat V R')^{-1} (R\hat b - q)` is referred to the
        chi-square distribution. Redundant restrictions count once; contradictory ones are refused.
        """
        if scalar is False:
            raise ValueError("scalar=False is not offered: the statistic is always a float.")
        restriction, cov = self._testable(r_matrix, cov_p)
        reduced = independent_rows(restriction, np.sqrt(np.diag(cov)))
        statistic, df = float(reduced.wald(self.params, cov)), len(reduced.values)
        if not statistic >= 0:
            raise ValueError("The restrictions have a singular covariance matrix. Test fewer.")
        return WaldTestResult._from_null(
            statistic / df if use_f else statistic,
            FisherF(df, self.df_resid) if use_f else ChiSquare(df),
            distribution="F" if use_f else "chi2",
            df_denom=self.df_resid if use_f else df,
            chi2_pvalue=ChiSquare(df).pvalue(statistic).value,
            details=[("Restrictions", str(df)), ("Distribution", "F" if use_f else "chi-square")],
            **self._wald_fields(restriction, df),
        )

    def f_test(self, r_matrix: Any, *, cov_p: Any = None) -> WaldTestResult:
        """`wald_test` with the statistic per restriction referred to the F distribution."""
        return self.wald_test(r_matrix, cov_p=cov_p, use_f=True)

    def t_test(
        self, r_matrix: Any, *, cov_p: Any = None, use_t: bool | None = None
    ) -> ContrastResults:
        """Test each linear restriction on its own. The arguments are as in `wald_test`."""
        restriction, cov = self._testable(r_matrix, cov_p)
        self._restriction_notes(restriction)
        deviation = np.sqrt(np.diag(restriction.covariance(cov)))
        statistic = restriction.gap(self.params) / deviation
        form = {"t": statistic} if use_t else {"statistic": statistic, "distribution": "norm"}
        effect = restriction.matrix @ self.params
        return ContrastResults(effect=effect, sd=deviation, df_denom=self.df_resid, **form)

    def wald_test_terms(
        self,
        *,
        skip_single: bool = False,
        extra_constraints: Sequence[tuple[str, Any]] | None = None,
        combine_terms: Sequence[str] | None = None,
        scalar: bool = True,
    ) -> WaldTestResults:
        """Test that each term's coefficients are all zero.

        Parameters
        ----------
        skip_single : bool
            Leave out the terms that have one coefficient.
        extra_constraints : list of (str, restriction), optional
            Further named hypotheses, each as in `wald_test`.
        combine_terms : list of str, optional
            For each, test all the coefficients whose names contain it.
        scalar : bool
            As in `wald_test`.

        Returns
        -------
        WaldTestResults
            Its ``table`` has a row for each test.
        """
        names, unit = self.model.data.param_names, np.eye(len(self.params))
        tests = {
            term: unit[columns]
            for term, columns in self._terms().items()
            if len(columns) > 1 or not skip_single
        }
        parts = [combine_terms] if isinstance(combine_terms, str) else combine_terms or ()
        tests |= {part: unit[[part in name for name in names]] for part in parts}
        tests |= dict(extra_constraints or ())
        results = [self.wald_test(r_matrix, scalar=scalar) for r_matrix in tests.values()]
        table = pd.DataFrame(
            [(test.statistic, test.pvalue, test.df_num) for test in results],
            index=list(tests),
            columns=["statistic", "pvalue", "df_constraint"],
        )
        return WaldTestResults(None, "chi2", None, table=table)

    def t_test_pairwise(self, *args: Any, **kwargs: Any) -> Any:
        """Not offered: write each comparison of levels as a restriction for `t_test`."""
        raise NotImplementedError("Write each comparison of levels as a restriction for t_test.")

    def save(self, fname: File, remove_data: bool = False) -> None:
        """Write the results to a path or a binary file. A failure leaves an old file whole.

        With `remove_data` the file omits the series; the results in memory keep them.
        """
        results = self
        if remove_data:
            results = copy.deepcopy(self)
            results.remove_data()
        write(results, fname)

    def _terms(self) -> dict[str, list[int]]:
        """The positions of each term's parameters."""
        return {name: [j] for j, name in enumerate(self.model.data.param_names)}

    def _restriction_notes(self, restriction: Restriction) -> list[str]:
        """Caveats on a test of this restriction; an override warns of any that are new."""
        return []

    def _wald_fields(self, restriction: Restriction, df: int) -> dict[str, Any]:
        return {
            "name": "Wald Test",
            "df_num": df,
            **describe_hypotheses(restriction, self.model.data.param_names),
            "notes": self._restriction_notes(restriction),
        }

    def _testable(self, r_matrix: Any, cov_p: Any) -> tuple[Restriction, Array]:
        """A restriction on parameters that have standard errors, and their covariance."""
        names = self.model.data.param_names
        restriction = read_restriction(r_matrix, names)
        cov = self.cov_params() if cov_p is None else read_covariance(cov_p, names)
        lacking = restriction.involved & ~(np.diag(cov) > 0)
        if lacking.any():
            raise ValueError(self._why_no_variance(names[lacking.argmax()]))
        return restriction, cov

    def _why_no_variance(self, name: str) -> str:
        return f"{name!r} has no standard error, so it cannot be tested. See the summary's notes."


class ResultsWrapper(LikelihoodResultsWrapper):
    """Labels the arrays of results like the model's input, and stores as the results do."""

    def save(self, fname: File, remove_data: bool = False) -> None:
        """Write the results to a path or a binary file; see `ParameterResults.save`."""
        self._results.save(fname, remove_data)

    @classmethod
    def load(cls, fname: File) -> Any:
        """Read what ``save`` wrote. The file is a pickle, so load only files that you trust."""
        return load(fname)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._results.__reduce__()


wrapper.populate_wrapper(ResultsWrapper, ParameterResults)


def information_criteria(llf: float, k_params: int, nobs: int) -> dict[str, float]:
    """AIC, BIC and HQIC, by their names in lower case."""
    return {name: -2 * llf + k_params * lag_penalty(name, 1, nobs) * nobs for name in CRITERIA}
