"""The Losses page, for the report and the workbook."""

from dataclasses import replace

import pandas as pd

from dashboard.topics.common.words import default_cautions
from dashboard.topics.simulation import contributors, plant_words, protection, words
from dashboard.topics.simulation.doubt import find_out
from dashboard.visit.chosen_settings import stored_number
from dashboard.widgets.section import Section
from dashboard.work import results
from engine.control import Control
from engine.decisions import Study
from engine.model import Equipment
from engine.unavailability import functions_of


def sections(obj: Equipment, study: Study, control: Control | None = None) -> list[Section]:
    if not obj.tree.can_fail.any():
        return []
    settings = replace(study.settings, mode="a")
    is_plant, both = settings.model == "plant", results.best_modes(obj, settings, control)
    checks = None if is_plant else results.simulated_modes(obj, settings, control)
    drawn = results.likely_modes(obj, settings, control)
    answers, likely = (
        words.distinct(obj, both, settings.rule),
        words.distinct(obj, drawn, settings.rule),
    )
    runs = words.simulated(words.distinct(obj, checks, settings.rule) if checks else answers)
    told = words.with_doubt(obj, answers, likely)
    figures = [
        replace(figure, label=f"Mode {mode}: " * (len(answers) > 1) + figure.label)
        for mode in answers
        for figure in words.figures(told, mode, settings)
    ]
    notes = [
        f"{words.basis(obj, answers)}.",
        *[f"{words.SAME_MODES}."] * (len(answers) == 1),
        words.methods(answers),
        *words.check_notes(answers, checks),
    ]
    notes += [*default_cautions(obj), *words.cautions(answers)]
    notes += filter(None, [results.beta_note(obj, settings, control)] if is_plant else [])
    tables = {"Results": words.results_table(both, words.with_doubt(obj, both, drawn))}
    found = [
        Section(
            "Failures and repairs",
            words.sentence(told, settings, obj.tree.machines),
            figures,
            [],
            tables,
            notes,
        ),
        contributors.worst(obj, answers),
    ]
    found += [find_out(likely, settings)] if likely else []
    if "mode" in contributors.levels(obj):
        by_mode = contributors.worst(obj, answers, level="mode")
        found.append(replace(by_mode, title="By failure mode"))
    if runs and is_plant:
        years = plant_words.years(runs, results.bad_year(obj, settings, "lost_output", control))
        found += [plant_words.why_down(runs), years, plant_words.shelves(runs)]
    elif runs:
        found += [words.flow(runs), words.spares(runs)]
    if len(answers) == 1:
        found = [replace(s, tables={n: _for_both(t) for n, t in s.tables.items()}) for s in found]
    pfd = stored_number(study.inputs, protection.REQUIRED, None, lambda o, *v: o.number(*v, 0, 1))
    functions = functions_of(obj.tree)[:1] if is_plant else []
    return found + [protection.section(obj, settings, row, pfd, control) for row in functions]


def _for_both(table: pd.DataFrame) -> pd.DataFrame:
    """A script that reads the workbook finds mode b's rows for any object."""
    return (
        pd.concat([table, table.assign(Mode="b")], ignore_index=True) if "Mode" in table else table
    )
