"""Data generation, the bootstrap, null distributions and the runner under them."""
