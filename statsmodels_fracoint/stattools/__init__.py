"""Functions and tests that users call. Import them from the top-level package."""
