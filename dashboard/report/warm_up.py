"""Readies a spare child process for any job. The server imports this, and so not the renderer."""

from importlib import import_module

from engine import simulation


def warm_up() -> None:
    import_module("dashboard.report.exports")
    simulation.compile_kernel()
    import_module("dashboard.report.pictures").start_renderer()
