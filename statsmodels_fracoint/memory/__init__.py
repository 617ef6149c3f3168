"""Estimators of integration orders, on batched arrays."""
