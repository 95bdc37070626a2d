"""Who may use each route, by subject. `test_permissions` walks them all.

A module has `PAGES` and `ROUTES`: each path, with the first of `PEOPLE` who may read it and the
first who may write to it. It may have `ids(population, people, known)`, which makes the rows that
its paths name, and `TESTED_ELSEWHERE`, the names of routes whose rule is not a role.
"""

from importlib import import_module
from pkgutil import iter_modules

SUBJECTS = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
