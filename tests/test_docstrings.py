"""Every public name explains itself: its parameters, its result, and an example that runs."""

import doctest
import importlib
import inspect
import re

import numpy as np
import pytest

import convlab as cl
from tests.support import public_names

LONGEST_SIGNATURE = 450  # characters, types included
each_name = pytest.mark.parametrize(
    ("module", "item"),
    [
        pytest.param(module, item, id=name)
        for module in public_names.MODULES
        for name, item in public_names.public_names(module)
    ],
)


@each_name
def test_the_example_runs_with_the_imports_that_the_page_names(module, item, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    home = importlib.import_module(module)
    scope = {"np": np, "cl": cl, **{name: getattr(home, name) for name in home.__all__}}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(item) or "", scope, module, None, 0)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted, "there is no example"
    assert not result.failed


@each_name
def test_the_docstring_covers_every_parameter_and_the_result(module, item):
    sections = public_names.sections(item)
    assert sections[""].strip()
    if (signature := public_names.call_signature(item)) is None:
        return
    heads = re.findall(r"^(\S.*?)(?: : .*)?$", sections.get("Parameters", ""), flags=re.M)
    assert {name.lstrip("*") for head in heads for name in head.split(", ")} == set(signature.parameters)
    full = inspect.signature(item)
    assert len(str(full)) < LONGEST_SIGNATURE
    assert "_SupportsArray" not in str(full), "ArrayLike is expanded"
    if inspect.isroutine(item) and full.return_annotation not in (None, "None"):
        assert {"Returns", "Yields"} & set(sections)
