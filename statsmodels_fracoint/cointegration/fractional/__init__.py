"""Tests of no cointegration, and of the rank, for a system of any fractional order.

Each has a module of its name. ``orders`` estimates the series' own orders for them, and
``departures`` names what their simulated null leaves out of this sample.
"""
