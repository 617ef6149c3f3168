"""Null distributions of the tests: shipped tables, and simulation beyond them.

``integer`` and ``fractional`` draw under the nulls, ``surface`` reads the ``tables``, and
``source`` chooses between a table and draws.
"""
