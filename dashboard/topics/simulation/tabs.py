"""The Simulation page's tabs."""

from functools import partial

from dashboard.topics.common.figures import LOST
from dashboard.topics.common.ranges import Later
from dashboard.topics.common.section_view import draw_section, heading_line
from dashboard.topics.simulation import contributors, plant_words, protection, words
from dashboard.topics.simulation.contributors import WORST
from dashboard.topics.simulation.doubt import FIND_OUT, find_out
from dashboard.topics.simulation.plant_words import SHELVES, WHY, YEARS
from dashboard.topics.simulation.protection import PROTECTION
from dashboard.topics.simulation.words import FLOW, SPARES, Answers, Simulations, Told
from dashboard.widgets import grids, inputs, layout
from dashboard.work import jobs, results
from engine.model import Equipment
from engine.settings import Settings
from engine.simulation import Likely, is_uncertain
from engine.unavailability import functions_of

_ALL = "All results"


def draw(
    obj: Equipment, settings: Settings, answers: Answers, later: Later[dict[str, Likely]]
) -> None:
    is_plant, runs = settings.model == "plant", words.simulated(answers)
    titles = [WORST, FLOW, SPARES]
    if is_plant:
        titles = [WORST, WHY, YEARS, SHELVES, FLOW] if runs else [WORST]
    if is_uncertain(obj.tree, settings):
        titles.insert(1, FIND_OUT)
    if functions := functions_of(obj.tree) if is_plant else []:
        # An object that is nothing but a protective function leads with that.
        all_tested = (obj.tree.plant.test_every > 0)[obj.tree.can_fail].all()
        titles.insert(0 if all_tested else len(titles), PROTECTION)
    tab, body = layout.tabs("simulation", [*titles, _ALL])
    with body:
        if tab == WORST:
            _worst(obj, answers)
        elif tab == PROTECTION:
            protection.tab(obj, settings, functions)
        elif tab == FIND_OUT:
            later.show(partial(_find_out, settings))
        elif tab == _ALL:
            checks = None if is_plant else _simulated(obj, settings)
            _all_results(answers, words.with_doubt(obj, answers, later.wait()), checks)
        elif runs := runs if is_plant else _simulated(obj, settings):
            if tab == YEARS:
                _years(obj, runs)
            else:
                sections = {WHY: plant_words.why_down, SHELVES: plant_words.shelves}
                draw_section((sections | {FLOW: words.flow, SPARES: words.spares})[tab](runs))


def _simulated(obj: Equipment, settings: Settings) -> Simulations | None:
    """An exact answer has no flow and no spares, and needs a simulation only for those."""
    work = partial(results.simulated_modes, obj, settings)
    return jobs.result("modes", (obj.digest, settings), work, "Simulating")


def _worst(obj: Equipment, answers: Answers) -> None:
    levels, start = contributors.levels(obj), "top" if contributors.is_thin(answers) else "part"
    title, options = heading_line()
    with options:
        by = inputs.choice("yearly_rank", "Rank by", contributors.RANKINGS, LOST)
        level = inputs.choice("contributor", "Show", levels, start)
    draw_section(contributors.worst(obj, answers, by, level), title)


def _find_out(settings: Settings, likely: dict[str, Likely] | None) -> None:
    if likely:
        draw_section(find_out(likely, settings))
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


def _all_results(answers: Answers, told: Told, checks: Simulations | None) -> None:
    grids.show("Results", words.results_table(answers, told, checks), digits=None)
    layout.note(" ".join([words.methods(answers), *words.check_notes(answers, checks)]))
