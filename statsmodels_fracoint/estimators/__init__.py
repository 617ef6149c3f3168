"""Estimators of cointegrating relations and test statistics, on batched arrays."""
