"""Runs the benchmarks and prints a Markdown table: python -m tests.benchmarks.run [names]

A benchmark is a module here whose `cases()` yields (case, target, measured, met). `met` is None
where there is no target. The exit code is 1 if a target is missed.
"""

import os
import platform
import re
import sys
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

_VERDICTS = {True: "met", False: "**missed**", None: ""}


def available():
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return [s.stem for s in sources if re.search(r"^def cases\(", s.read_text("utf-8"), re.M)]


def hardware():
    processor = platform.processor() or platform.machine()
    if (cpuinfo := Path("/proc/cpuinfo")).exists():
        named = re.search(r"model name\s*: (.*)", cpuinfo.read_text())
        processor = named[1] if named else processor
    versions = [f"Python {platform.python_version()}"]
    for package in ("numba", "numpy", "repyability"):
        try:
            versions.append(f"{package} {version(package)}")
        except PackageNotFoundError:
            continue
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}; {', '.join(versions)}"


def main(names):
    if unknown := sorted(set(names) - set(available())):
        print(f"No benchmark {', '.join(unknown)}. Choose from {', '.join(available())}.")
        return 2
    print("| Case | Target | Measured | |\n|---|---|---|---|")
    missed = False
    for name in names or available():
        for case, target, measured, met in import_module(f"tests.benchmarks.{name}").cases():
            verdict = None if met is None else bool(met)
            missed |= verdict is False
            print(f"| {case} | {target} | {measured} | {_VERDICTS[verdict]} |", flush=True)
    load = f"; load average {os.getloadavg()[1]:.1f}" if hasattr(os, "getloadavg") else ""
    print(f"\n{hardware()}{load}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
