"""The package as a whole: its exports, its documentation and its main job."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib import pyplot

import statsmodels_fracoint as fc

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = {
    page.name: re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S) for page in PAGES
}


def test_only_listed_names_are_exported():
    visible = {
        name for name, item in vars(fc).items() if not (name[0] == "_" or inspect.ismodule(item))
    }
    assert visible | {"datasets"} == set(fc.__all__)


@pytest.mark.parametrize("name", [name for name in fc.__all__ if name != "datasets"])
def test_public_objects_are_documented_and_take_options_by_keyword(name):
    item = getattr(fc, name)
    assert ">>>" in item.__doc__
    assert re.search(rf"^ +{name}$", (ROOT / "docs" / "api.md").read_text("utf-8"), re.M)
    if inspect.isfunction(item):
        parameters = inspect.signature(item).parameters.values()
        positional = [
            p.name
            for p in parameters
            if p.kind is p.POSITIONAL_OR_KEYWORD and p.default is not p.empty
        ]
        assert positional in ([], ["method"], ["methods"])


@pytest.mark.parametrize("page", [name for name, blocks in EXAMPLES.items() if blocks])
@pytest.mark.slow
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for block in EXAMPLES[page]:
        exec(compile(block, page, "exec"), namespace)
    pyplot.close("all")
    assert namespace["fc"] is fc


@pytest.mark.slow
def test_the_main_job_runs_without_the_optional_packages():
    script = (
        "import runpy, sys; sys.modules.update(matplotlib=None, arch=None, dask=None); "
        "runpy.run_module('statsmodels_fracoint', run_name='__main__')"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert re.search(r"new_york +1\.0045", done.stdout)
    assert "Null: new_york = 1" in done.stdout
