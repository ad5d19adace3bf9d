import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support import ROOT

OURS = ("engine", "dashboard", "sample_objects")


def source_nodes():
    for package in OURS:
        for path in (ROOT / package).rglob("*.py"):
            yield from ast.walk(ast.parse(path.read_text("utf-8")))


def test_every_library_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = {canonicalize_name(Requirement(line).name) for line in project["dependencies"]}
    modules = set()
    for node in source_nodes():
        if isinstance(node, ast.Import):
            modules |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            modules.add(node.module)
    libraries = {module.partition(".")[0] for module in modules} - {*OURS, *sys.stdlib_module_names}
    homes = packages_distributions()
    missing = {
        name for name in libraries if declared.isdisjoint(map(canonicalize_name, homes[name]))
    }
    # It comes with the extra "dask".
    assert missing == {"distributed"}


def test_the_reader_of_workbooks_is_not_one_that_misreads_ours():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    versions = {r.name: r.specifier for r in map(Requirement, declared["dependencies"])}
    assert "0.4.0" not in versions["python-calamine"]
    assert all(any(s.operator == ">=" for s in allowed) for allowed in versions.values())
