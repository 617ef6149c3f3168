"""Sphinx settings. Build with ``sphinx-build -W docs docs/_build``."""

import statsmodels_fracoint

project = "statsmodels_fracoint"
release = statsmodels_fracoint.__version__
html_theme = "furo"
html_show_copyright = False
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
exclude_patterns = ["_build"]
# The notebooks hold their outputs, which tools.notebooks refreshes.
nb_execution_mode = "off"
templates_path = ["_templates"]
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_title = "Fractional cointegration"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
# Docstrings quote option values, which must stay fit to paste.
smartquotes = False
default_role = "py:obj"
autodoc_typehints = "none"
# As a plain list, attributes are neither indexed twice nor linked to their namesakes.
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_rtype = False
