"""Readies a spare child process for any job."""

from importlib import import_module

from engine import simulation


def warm_up() -> None:
    import_module("dashboard.report.exports")
    simulation.compile_kernel()
