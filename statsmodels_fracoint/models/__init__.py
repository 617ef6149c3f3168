"""The statsmodels Model and Results classes. Import them from the top-level package."""
