"""Fail unless each runtime dependency is installed at exactly its lower bound.

A resolver quietly takes a later version if the bound was never released or conflicts with another
package, and the bound is then untested.
"""

import sys
import tomllib
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from pathlib import Path

from packaging.requirements import Requirement
from packaging.version import Version

PYPROJECT = Path(__file__).parent.parent / "pyproject.toml"


def untested_bounds(dependencies: Iterable[str]) -> Iterator[str]:
    """Yield a sentence for each requirement whose installed version is not its lower bound."""
    for requirement in map(Requirement, dependencies):
        bounds = [Version(one.version) for one in requirement.specifier if one.operator == ">="]
        if not bounds:
            yield f"{requirement.name} has no lower bound."
        elif (installed := Version(version(requirement.name))) != bounds[0]:
            yield f"{requirement.name} is allowed from {bounds[0]}, but {installed} is installed."


if __name__ == "__main__":
    project = tomllib.loads(PYPROJECT.read_text("utf-8"))["project"]
    sys.exit("\n".join(untested_bounds(project["dependencies"])) or 0)
