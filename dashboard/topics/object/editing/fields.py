"""Which columns apply to a row."""

from contextlib import suppress

from engine.editing import Outline
from engine.model import COLUMNS, PLANT_COLUMNS, TOP, header_of, own_headers, parse_choice

# The form's columns. Whatever else applies is folded away.
SECTIONS = {
    "What it is": (
        "name", "id", "quantity", "structure", "required", "switch", "switch_back", "fed_by",
        "when_down", "needs",
    ),
    "Life": ("law", "mean_life", "failure_rate", "scale", "cv", "shape"),
    "Repair": ("replace_time", "replace_cost", "diagnose_time", "stock", "lead_time"),
}  # fmt: skip
_OF_A_PART = (
    "law", "p0", "diagnose_time", "diagnose_cost", "swap", "test_every", "warning_time",
)  # fmt: skip
_SAME_LIFE = ("mean_life", "failure_rate", "scale")
_SCATTERED = ("", "dn", "weibull", "lognormal", "gamma")
_NEVER_ASKED = ("parent", "assumed")


def texts_of(outline: Outline, place: int) -> dict[str, str]:
    """Under each declared column's name, and the user's own headers."""
    table = outline.table
    row = table.iloc[place]
    texts = {name: row.get(header_of(table, name) or name, "") for name in COLUMNS}
    return texts | {header: row[header] for header in own_headers(table)}


def fields_of(outline: Outline, place: int, *, is_plant: bool) -> list[str]:
    """A filled cell is always among them, so that it can be cleared."""
    texts, is_part, above = (
        texts_of(outline, place),
        place not in outline.children,
        int(outline.parent[place]),
    )
    structure, outer = outline.structure(place), "" if above == TOP else outline.structure(above)
    law, is_reserve = chosen("law", texts["law"]), structure not in ("", "series")
    is_object = outline.children[TOP] == [place]
    has_life = is_part and law != "none"
    applies = dict.fromkeys(_OF_A_PART, is_part) | {
        "structure": not is_part or outline.members(place) > 1,
        "required": structure in ("k_of_n", "standby", "fleet"),
        "switch": structure == "standby",
        "switch_back": structure == "standby",
        "fed_by": outer == "network",
        "when_down": not is_object and outer in ("", "series") and structure != "fleet",
        "needs": not is_object,
        "common_cause": is_reserve and structure != "fleet",
        "capacity": (is_reserve and is_part) or outer not in ("", "series", "network"),
        "mean_life": has_life and not any(texts[name] for name in _SAME_LIFE),
        "life_factor": has_life,
        "cv": has_life and law in _SCATTERED and not texts["shape"],
        **dict.fromkeys(("failure_rate", "scale", "shape"), False),
        **dict.fromkeys(("renew_time", "renew_cost"), bool(texts["renew_every"])),
        **dict.fromkeys(
            ("service_time", "service_cost", "replace_probability"), bool(texts["service"])
        ),
    }
    idle = () if is_plant else [name for name in PLANT_COLUMNS if name != "swap"]
    return [
        name
        for name, text in texts.items()
        if name not in _NEVER_ASKED and (text or (applies.get(name, True) and name not in idle))
    ]


def chosen(name: str, text: str) -> str:
    """The choice that the text names, or else the text."""
    with suppress(ValueError):
        return COLUMNS[name].choices[parse_choice(COLUMNS[name], text)]
    return text
