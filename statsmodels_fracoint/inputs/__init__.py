"""Checks that every public call puts its data and options through."""
