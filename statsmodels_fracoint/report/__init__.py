"""Summaries, plots and stored results."""
