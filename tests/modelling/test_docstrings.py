"""The manual's Python reference is made from docstrings, so no public name may lack one."""

import ast
import inspect
import re
from functools import cache
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import pytest

import modelling
from modelling import notices
from tests.helpers.needs import ROOT
from tools.keep import surface

PACKAGE = Path(modelling.__file__).parent


@cache
def tree(module):
    return ast.parse(inspect.getsource(import_module(module)))


def definitions(body):
    """Return the docstring, or None, of each function, class, field and constant in `body`."""
    found = {}
    for node, after in pairwise([*body, None]):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            found[node.name] = ast.get_docstring(node)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            target = node.target if isinstance(node, ast.AnnAssign) else node.targets[0]
            text = isinstance(after, ast.Expr) and isinstance(after.value, ast.Constant)
            found[ast.unparse(target)] = after.value.value if text else None
    return found


def docstring(path):
    """Return the docstring in the source, since a dataclass without one makes up its own."""
    module, name = path.rsplit(".", 1)
    for node in tree(module).body:
        if isinstance(node, ast.ImportFrom) and name in (alias.name for alias in node.names):
            return docstring(f"{node.module}.{name}")
    return definitions(tree(module).body)[name]


def value(path):
    module, name = path.rsplit(".", 1)
    return getattr(import_module(module), name)


def public_names():
    """Return each name of the public surface that a module holds, as against a field or method."""
    paths = {name for name in surface.names() if re.fullmatch(r"modelling[\w.]+", name)}
    modules = {
        ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
        for file in PACKAGE.rglob("*.py")
    }
    return sorted(path for path in paths if path.rpartition(".")[0] in modules)


def test_every_public_name_has_a_docstring_and_so_has_each_of_its_fields_and_methods():
    paths = [*public_names(), "modelling.published.NoAnswer"]
    assert {"modelling.assess", "modelling.matrix.leslie", "modelling.banding.Study"} < set(paths)
    missing = [path for path in paths if not docstring(path)]
    for path in filter(lambda path: inspect.isclass(value(path)), paths):
        members = definitions(ast.parse(inspect.getsource(value(path))).body[0].body)
        missing += [
            f"{path}.{name}" for name, text in members.items() if name[0] != "_" and not text
        ]
    assert missing == []


@pytest.mark.parametrize("name", modelling.__all__)
def test_each_name_of_the_package_gives_its_source(name):
    assert "Source: " in docstring(f"modelling.{name}")


@pytest.mark.parametrize(
    "name", [name for name in modelling.__all__ if inspect.isfunction(getattr(modelling, name))]
)
def test_each_function_of_the_package_describes_its_arguments_result_and_errors(name):
    function = getattr(modelling, name)
    arguments, _, rest = inspect.getdoc(function).partition("Args:")[2].partition("Returns:")
    described = re.findall(r"^    (\w+): ", arguments, re.MULTILINE)
    assert described == list(inspect.signature(function).parameters)
    assert "Raises:" in rest


@pytest.mark.parametrize(
    "folder", [file.parent for file in sorted(PACKAGE.rglob("__init__.py"))], ids=lambda p: p.name
)
def test_each_folder_names_its_modules(folder):
    text = ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8")))
    files = [*folder.glob("[a-z]*.py"), *(file.parent for file in folder.glob("*/__init__.py"))]
    assert [file.stem for file in files if f"`{file.stem}`" not in text] == []


def test_the_steps_for_adding_a_warning_name_files_that_exist():
    files = re.findall(r"`(goosemgmt/[\w/.]+)`", inspect.getdoc(notices))
    assert files
    assert [file for file in files if not (ROOT / file).exists()] == []
