import doctest
import inspect
import re
from pathlib import Path

import pytest

import dcompute

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_print_what_the_manual_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))
    test = doctest.DocTestParser().get_doctest(examples, {}, page, page, 0)
    failed, tried = doctest.DocTestRunner().run(test)
    assert tried > 0 and failed == 0


def test_the_package_documents_and_types_its_names():
    failed, tried = doctest.testmod(dcompute)
    assert tried > 0 and failed == 0
    assert (Path(dcompute.__file__).parent / "py.typed").exists()
    assert f'version = "{dcompute.__version__}"' in (ROOT / "pyproject.toml").read_text()
    manual = (ROOT / "docs/python.md").read_text() + (ROOT / "docs/expressions.md").read_text()
    for name in (name for name in dir(dcompute) if not name.startswith("_")):
        member = getattr(dcompute, name)
        assert member.__doc__ and re.search(rf"`(dcompute\.)?{name}\b", manual), name
        if inspect.isfunction(member):
            assert "return" in member.__annotations__, name


def test_importing_all_hides_no_built_in_name(script):
    code = "from dcompute import *; print(abs(-1), min(1, 2), range(2), round(1.2), pow(2, 3))"
    assert script(code) == "1 1 range(0, 2) 1 8"
