"""The words for what happened: a unit's state, the kind of an order, and how far it has got."""

from collections.abc import Mapping

from engine.errors import Problem, quoted
from engine.tables import Refusal, phrases, words_of

# A renewal ends a life without a failure and starts another; a removal starts none.
FAILURE, RENEWAL, REMOVAL, OTHER = "failure", "renewal", "removal", "other"
# In a log that has one row for the stop and another for the start.
RESTART = "restart"
STILL_RUNNING, FAILED_BEFORE, FAILED_BETWEEN = "running", "left", "interval"
CANCELLED, OPEN, DONE = "cancelled", "open", "done"
IN_A_LOG = {
    FAILURE: "a failure",
    RENEWAL: "a renewal without a failure",
    OTHER: "other work, which changes nothing",
    RESTART: "the end of the repair before",
    REMOVAL: "a removal for good",
}
IN_A_LIST = {
    FAILURE: "failed",
    STILL_RUNNING: "not failed",
    FAILED_BEFORE: "failed at some earlier time",
    FAILED_BETWEEN: "failed within the interval",
}

# Of each list, the first pattern that is found holds.
_FAILS = (
    "fail*|faults?|faulty|broken?|break ?downs?|malfunct*|defect*|dead|died|death|cracked|"
    "отказ*|відмов*|поломк*|авари*|аварі*|неисправ*|несправ*|ausfall|ausgefallen|defekt|störung"
)
_NO_FAULT = f"(no|not|non|never|without|без|не|нет|kein)( yet)? ({_FAILS})|unfailed|notfailed|nff"
_PLANNED = "prevent*|planned|scheduled|routine|periodic|pm|ppm|планов*|профилакт*|ппр"
_UNPLANNED = "(un|non |not )(planned|scheduled)|внепланов*|непланов*|позапланов*"

_STATES = (
    (STILL_RUNNING, f"{_NO_FAULT}|right ?cens*"),
    (FAILED_BEFORE, "left ?cens*|^(l|lc|left)$|failed (before|by)$|found failed|already failed"),
    (FAILED_BETWEEN, "interval*|^(i|ic)$"),
    (FAILURE, f"{_FAILS}|{_UNPLANNED}|uncensored|not (cens*|working|running|ok)|не работает|"
     "corrective|worn out|^(f|exact|event|nok|bad)$"),
    ("", "not|non|no|не|out"),
    (STILL_RUNNING, "^(s|r|c|rc|good|fine|pass|passed|run|up)$|ok|okay|(still)?running|working|"
     "operating|operational|in ?service|in (use|operation)|surviv*|susp*|cens*|alive|active|"
     f"healthy|intact|serviceable|removed|withdrawn|retired|sold|{_PLANNED}|"
     "работает|в работе|в эксплуатации|исправ*|приостанов*|цензур*|працює|справн*|läuft|"
     "in betrieb"),
)  # fmt: skip
_RENEWS = "replac*|renew*|exchang*|change*|swap*|замен*|замін*"
_ORDERS = (
    (OTHER, f"{_NO_FAULT}|false alarm|failure finding"),
    (FAILURE, f"{_UNPLANNED}|emergency|break ?downs?|авари*|аварі*"),
    # Found in time and put right before it failed, or a failure mended later? Sites differ.
    ("", "(planned|scheduled|deferred) (corrective|repair)|pm ?[0-9]+"),
    (RESTART, "^(up|running|restart(ed)?|restored|resumed|пуск)$|(back|return*) (in|to) service|"
     "(repair|failure|fault) (complete*|finish*|end*|cleared)"),
    (REMOVAL, "decommission*|scrapped|retired|disposed|списан*|end of (obs*|study|test)|censored"),
    (RENEWAL, f"({_PLANNED}) ({_RENEWS})|({_RENEWS}) ({_PLANNED})|overhaul*|rebuil*|renewal|"
     "refurbish*|install*|commission*|капитальн*|капремонт|капітальн*|монтаж|ввод*"),
    (OTHER, f"{_PLANNED}|^(то|то [0-9]|servic(e|ing))$"),
    (FAILURE, f"{_FAILS}|corrective|corr|reactive|repair*|trip|tripped|forced|^(f|cm|em|bd|bm)$|"
     "^down$|^ремонт$|reparatur"),
    (OTHER, "insp*|lubric*|lube|greas*|calibr*|clean*|tests?|testing|checks?|survey|audit|"
     "predictive|condition|monitoring|modif*|project|improvement|reading|^(pdm|cbm|cal)$|"
     "осмотр*|смазк*|проверк*|огляд*|обслуж*|обслуг*|wartung"),
)  # fmt: skip
_PROGRESS = (
    (CANCELLED, "cancel*|can|canc|cncl|void*|reject*|duplicate|deleted|dlfl|отмен*|скасов*|storn*"),
    (OPEN, "not|incomplete"),
    (DONE, "clos*|comp|complete*|done|finished|teco|clsd|noco|resolved|закрыт*|выполнен*|"
     "заверш*|викон*|закрит*"),
    (OPEN, "open|new|appr*|wappr|wsch|wmatl|inprg|progress|planned|scheduled|released|rel|crtd|"
     "pending|waiting|hold|открыт*|відкрит*"),
)  # fmt: skip


def state_in(cell: str) -> str:
    """Blank for words that are not known, as with the next two."""
    words = words_of(cell).joined
    return _first(_STATES, words) or _first(_STATES, words.replace(" ", ""))


def order_kind_in(cell: str) -> str:
    return _first(_ORDERS, words_of(cell).joined)


def progress_in(cell: str) -> str:
    return _first(_PROGRESS, words_of(cell).joined)


def given_kinds(events: Mapping[str, str]) -> dict[str, str]:
    """The user's own words, in lower case, each with its kind."""
    kinds = {}
    for word, meaning in events.items():
        kind = str(meaning).strip().casefold()
        kind = {"failed": FAILURE, "ignore": OTHER}.get(kind, kind)
        if kind not in (known := IN_A_LOG | IN_A_LIST):
            message = f"{quoted(meaning)} is not known. Choose one of {', '.join(known)}."
            raise Refusal(Problem(message, "events"), option="events")
        kinds[str(word).strip().casefold()] = kind
    return kinds


def _first(patterns: tuple[tuple[str, str], ...], words: str) -> str:
    return next((kind for kind, pattern in patterns if phrases(pattern).search(words)), "")
