"""The Gaussian likelihood of a whole system, over orders, coefficients and short-run dynamics.

``samples`` filters the data at any orders, ``deviance`` evaluates one of the ``lag_models`` there,
and ``descent`` minimises it locally, for several models at once by ``batching``. A ``solver`` does
so for many ``cases`` and the candidates of a ``choice``, and a ``search`` picks its starts.
``maximum`` turns the winner into estimates, and ``fuller`` steadies them. ``ratio`` tests
hypotheses, ``persistence`` profiles the orders, with a limit on their ``roots``, and
``half_lives`` spans the lags too. ``omitted`` looks for a shift or a trend that a relation lacks.
"""
