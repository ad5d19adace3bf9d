"""The Losses page's tabs."""

from functools import partial

from dashboard.topics.common.figures import LOST
from dashboard.topics.common.ranges import Later
from dashboard.topics.common.section_view import draw_section, heading_line
from dashboard.topics.simulation import contributors, plant_words, protection, words
from dashboard.topics.simulation.doubt import FIND_OUT, find_out
from dashboard.topics.simulation.plant_words import SHELVES
from dashboard.topics.simulation.protection import PROTECTION
from dashboard.topics.simulation.words import SPARES, Answers, Simulations
from dashboard.widgets import grids, inputs, layout
from dashboard.work import jobs, results
from engine.model import Equipment
from engine.settings import Settings
from engine.simulation import Likely, is_uncertain
from engine.unavailability import functions_of

_WHERE, _WHEN = "Where it is lost", "Over the years"


def draw(
    obj: Equipment, settings: Settings, answers: Answers, later: Later[dict[str, Likely]]
) -> None:
    is_plant, runs = settings.model == "plant", words.simulated(answers)
    titles = [_WHERE]
    if runs or not is_plant:
        titles += [_WHEN, SHELVES if is_plant else SPARES]
    titles += [FIND_OUT] * is_uncertain(obj.tree, settings)
    if functions := functions_of(obj.tree) if is_plant else []:
        # An object that is nothing but a protective function leads with that.
        all_tested = (obj.tree.plant.test_every > 0)[obj.tree.can_fail].all()
        titles.insert(0 if all_tested else len(titles), PROTECTION)
    tab, body = layout.tabs("simulation", titles)
    with body:
        if tab == _WHERE:
            _worst(obj, answers)
            if runs and is_plant:
                draw_section(plant_words.why_down(runs))
        elif tab == PROTECTION:
            protection.tab(obj, settings, functions)
        elif tab == FIND_OUT:
            later.show(partial(_find_out, obj, settings))
        elif runs := runs if is_plant else _simulated(obj, settings):
            if tab == _WHEN and is_plant:
                _years(obj, runs)
            sections = {_WHEN: words.flow, SHELVES: plant_words.shelves, SPARES: words.spares}
            draw_section(sections[tab](runs))
    if folded := layout.folded("All results, with their intervals", icon=":material/table:"):
        with folded:
            checks = None if is_plant else _simulated(obj, settings)
            told = words.with_doubt(obj, answers, later.wait())
            grids.show("Results", words.results_table(answers, told, checks), digits=None)
            layout.note(" ".join([words.methods(answers), *words.check_notes(answers, checks)]))


def _simulated(obj: Equipment, settings: Settings) -> Simulations | None:
    """An exact answer has no flow and no spares, and needs a simulation only for those."""
    work = partial(results.simulated_modes, obj, settings)
    runs = jobs.result("modes", (obj.digest, settings), work, "Simulating")
    return runs and words.distinct(obj, runs, settings.rule)


def _worst(obj: Equipment, answers: Answers) -> None:
    levels, start = contributors.levels(obj), "top" if contributors.is_thin(answers) else "part"
    title, options = heading_line()
    with options:
        by = inputs.choice("yearly_rank", "Rank by", contributors.RANKINGS, LOST)
        level = inputs.choice("contributor", "Show", levels, start)
    draw_section(contributors.worst(obj, answers, by, level), title)


def _find_out(obj: Equipment, settings: Settings, likely: dict[str, Likely] | None) -> None:
    if likely:
        draw_section(find_out(words.distinct(obj, likely, settings.rule), settings))
    else:
        layout.note("Drawing the lives…")


def _years(obj: Equipment, runs: Simulations) -> None:
    title, options = heading_line()
    with options:
        total = inputs.choice("yearly_total", "Show", plant_words.TOTALS, "lost_output")
    work = partial(results.bad_year, obj, runs["a"].settings, total)
    sentence = jobs.result("bad year", (obj.digest, runs["a"].settings, total), work, "Simulating")
    if sentence is not None:
        draw_section(plant_words.years(runs, sentence, total), title)
