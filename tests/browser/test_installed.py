"""Installed outside the checkout, the command starts with its theme and its samples."""

import os
import shutil
import subprocess
import sys
import tomllib

import pytest

from sample_objects import SAMPLES
from tests.browser.driver import Server
from tests.support import ROOT


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository of the files as they are now, committed or not."""
    folder = tmp_path_factory.mktemp("source")
    for name in ("engine", "dashboard", "sample_objects", ".streamlit"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "test"]):
        run("git", *arguments, cwd=folder)
    return folder


@pytest.mark.parametrize("origin", ["wheel", pytest.param("git", marks=pytest.mark.slow)])
def test_it_starts_outside_the_checkout(origin, source, arrive, tmp_path):
    pip, alone = [sys.executable, "-m", "pip"], ["--no-deps", "--no-build-isolation"]
    requirement = f"git+{source.as_uri()}"
    if origin == "wheel":
        run(*pip, "wheel", *alone, "--wheel-dir", tmp_path, source)
        requirement = next(tmp_path.glob("*.whl"))
    site = tmp_path / "site"
    run(*pip, "install", *alone, "--target", site, requirement)
    env = {"PYTHONPATH": str(site)}
    where = "import dashboard, engine, sample_objects as s; print(dashboard, engine, s)"
    homes = run(sys.executable, "-c", where, cwd=tmp_path, env=os.environ | env)
    assert homes.count(site.name + repr(os.sep)[1:-1]) == 3

    theme = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())["theme"]["light"]
    colour = "rgb({}, {}, {})".format(*bytes.fromhex(theme["sidebar"]["backgroundColor"][1:]))
    with Server(tmp_path, [shutil.which("reliatree", path=site / "bin")], env) as server:
        visitor = arrive(f"{server.url}/?sample=hierarchy")
        assert ("MTBF, h", "1,463.8") in visitor.figures() and len(visitor.tree.outline()) == 14
        assert visitor.sidebar.evaluate("bar => getComputedStyle(bar).backgroundColor") == colour
        visitor.open_sample(SAMPLES["bridge"].title)
        assert "97.85%" in visitor.answer()
    assert "Traceback" not in server.log.read_text()
