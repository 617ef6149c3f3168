"""Tests of cointegration and of the rank.

``no_cointegration`` is `coint_test`, ``allowances`` what it finds in the data first, ``verdict``
its result in words, and ``report`` sets it beside the others. ``residual_memory`` tests the order
of the residuals, once ``residual_problem`` has checked its options. ``integer`` has the tests for
I(1) series, ``classical`` those that arch computes, and ``fractional`` those for a common order d.
``tested_series`` reads their data, ``spikes`` and ``seasons`` warn of those in them,
``irregular`` notes bursts and stale values, and ``reversion`` series of too low an order. ``ranks``
has what the rank tests share, and ``nulls`` their null distributions.
"""
