import tomllib

from packaging.requirements import Requirement

from tests.support import ROOT


def test_the_reader_of_workbooks_is_not_one_that_misreads_ours():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    versions = {r.name: r.specifier for r in map(Requirement, declared["dependencies"])}
    assert "0.4.0" not in versions["python-calamine"]
    assert all(any(s.operator == ">=" for s in allowed) for allowed in versions.values())
