"""What a header says: a usual name for one of our columns, or else the ideas in its words."""

import re
from dataclasses import dataclass
from functools import lru_cache

from engine.field_data.recognition import roles
from engine.field_data.recognition.measures import measure_in, multiple_in
from engine.model import hours_in, plain_characters
from engine.tables import Meaning, key_of, usual_unit, with_unit, word_ends

_NAMES = {
    roles.TIME: (
        "time, times, age, life, lifetime, duration, operating time, operating hours, run hours, "
        "time in service, hours in service, time to event, state end time, t",
        "время, наработка",
        "час, напрацювання, наробіток",
    ),
    roles.FAILURE_TIME: (
        "failure time, failure times, time to failure, times to failure, hours to failure, ttf, "
        "time between failures, tbf, age at failure, failed at",
        "наработка до отказа, наработка на отказ, время до отказа, время отказа",
        "напрацювання до відмови, наробіток до відмови, час до відмови, час відмови",
    ),
    roles.RUNNING_TIME: (
        "running time, running hours, suspension time, censored time, censoring time",
        "наработка без отказа, наработка до цензурирования",
        "напрацювання без відмови, наробіток без відмови",
    ),
    roles.FAILED: (
        "failed, failure, failures, status, state, event, outcome, result, f or s, f/s, "
        "state f or s, observed",
        "отказ, отказал, отказы, состояние, статус, событие",
        "відмова, відмовив, відмови, стан, подія",
    ),
    roles.RUNNING: (
        "running, still running, censored, right censored, suspended, suspension, suspensions, "
        "survived",
        "работает, цензурировано, приостановка",
        "працює, цензуровано, призупинення",
    ),
    roles.COUNT: (
        "count, quantity, qty, n, number of units, number in state, frequency",
        "количество, кол-во",
        "кількість, к-сть",
    ),
    roles.PART: (
        "part, part number, part no, pn, component, item, model",
        "элемент, деталь, обозначение, наименование",
        "елемент, позначення, найменування",
    ),
}
_KNOWN = {
    key_of(header): (role, language)
    for role, lists in _NAMES.items()
    for language, headers in zip(("", "ru", "uk"), lists, strict=True)
    for header in headers.split(",")
}
_TIMES = (roles.TIME, roles.FAILURE_TIME, roles.RUNNING_TIME)

# Each is searched for as whole words. A star stands for any ending.
_IDEAS = {
    "date": "date|dates|dated|datetime|timestamp|when|dt|datum|fecha|дат[аыи]|ausfalldatum",
    "time": "times?|duration|period|interval|exposure|время|времени|час|длительн*|продолжит*|"
    "тривал*|zeit|dauer|uhrzeit",
    "life": "ages?|life|lives|lifetimes?|lifespan|ttf|tbf|ts[nio]|runtime|uptime|survival|"
    "наработ*|напрац*|наробіт*|возраст|вік|ресурс|срок службы|laufzeit|lebensdauer|"
    "betriebsstunden",
    "in use": "operat*|op|run|running|service|use|used|usage|worked|engine|flight|test|работы",
    "up to": "between|since|(to|at|until|before) (first )?fail*",
    "fail": "fail*|faults?|breakdowns?|broken?|malfunct*|malf|defect*|deaths?|died|dead|cracked|"
    "events|returns|claims|replacements|^f$|отказ*|відмов*|поломк*|ausf*|"
    "ausgefallen",
    "run": "censor*|cens|suspen*|susp|surviv(ed|ors?|ing)|unfailed|withdraw*|removed|removals|"
    "^s$|still|alive|active|working|running|in service|цензур*|приостанов*|работа[ею]т|"
    "працю*|снято",
    "not": "not|non|without|без|не",
    "count": "counts?|number|num|nr|no|n|qty|quantity|units|items|pieces|pcs|freq*|how many|"
    "количество|кол во|число|кількість|к сть|anzahl",
    "at risk": "at risk|atrisk|n risk|risk set|entering|exposed|in (the )?field|population|fleet|"
    "on test|sample size|total units",
    "remaining": "remaining|remain|left over|осталось",
    "inspect": "inspect*|tested|checked|examined|readout|осмотр*",
    "cumulative": "cum|cumul*|accumulated|накоплен*",
    "entry": "entry|enter(ed|s)?|trunc*|tl|enrol*|(start|begin*) of (obs*|record*|study|monitor*)|"
    "(obs*|record*|study|monitor*) (start*|beg*)|first (seen|observed)|observed from|"
    "initial age|начал* наблюден*",
    "last good": "(last|previous|prev|prior)( [a-z]+)? (ok|good|pass*|insp*|seen|check*|working|"
    "known|test*)|last ok|last good|последн* осмотр*",
    "found": "found|detect*|discover*|first( [a-z]+)? (bad|fail*)|failed (by|before)|обнаруж*",
    "lower": "lower|left|from|t?min|low|lo|lb|xl|l|after|от|від|нижн*",
    "upper": "upper|right|^to|to$|t?max|high|hi|ub|xr|u|r|^до|верхн*",
    "start": "start(ed|ing)?|begin*|began|actstart|начал*|почат*|beginn",
    "end": "end|ended|stop|exit|finish*|actfinish|final|конец|окончан*|кінець|закінчен*|ende",
    "done": "complet*|closed?|closing|restor*|repaired|fixed|resolved|back|returned|up|restart*|"
    "заверш*|устранен*|восстанов*|відновл*|усунен*",
    "repair": "repairs?|downtime|down|outage|stops?|stoppage|stopped|m?ttr|delay|lost|fix|"
    "restor*|ремонт*|просто[йяюі]|восстанов*|відновл*|ausfallzeit|stillstand*",
    "labour": "labou?r|man|manhours|lab|wrench|wait*|response|lead|travel|трудо*",
    "meter": "meter|hourmeter|odometer|odo|smu|smr|hmr|reading|counter|счетчик*|лічильник*",
    "install": "install*|commission*|(in|into) service|inservice|fitted|start ?up|service start|"
    "mounted|ввод*|установ*|монтаж*|введен*|встановл*|einbau*|inbetrieb*",
    "made": "purchas*|deliver*|sold|sale|ship*|manufact*|built|acqui*|выпуск*",
    "remove": "remov*|replaced|replacement|retire*|scrap*|decommission*|dispos*|censor*|suspen*|"
    "last seen|as of|out of service|снят*|демонтаж*|списан*|ausbau*",
    "report": "report*|raised|creat*|notif*|request*|occur*|opened|logged|entered|заявк*",
    "planned": "due|target*|targ*|sched*|planned|plan|required|basic|next|modified|changed|"
    "updated|printed|export*|warranty|estimat*|est|expected|design|rated|план*",
    "unplanned": "(un|non |not )(planned|scheduled)|corrective|emergency|внепланов*|авари*",
    "preventive": "planned|scheduled|prevent*|pm|планов*",
    "asset": "assets?|assetnum|equipment|equip|eq|eqpt|equnr|machine|tag|vehicle|truck|device|"
    "aircraft|оборудован*|агрегат*|станок|обладнан*|инв*|anlage|maschine",
    "place": "location|loc|floc|funcloc|tplnr|position|serial|sn|s n|unit|system|object|"
    "заводской|серийн*|позици*|объект",
    "part": "parts?|pn|p n|partno|component|item|itemnum|model|material|sku|article|product|"
    "детал*|узел|модель|артикул|bauteil",
    "order": "wo|w o|wonum|order|workorder|ticket|job|notification|заказ*|наряд*|auftrag",
    "kind": "type|typ|kind|category|class|activity|action|reason|event|worktype|вид|тип|"
    "auftragsart",
    "status": "status|state|outcome|result|condition|flag|indicator|delta|статус|состояние|стан",
    "unit": "units?|uom|measure|ед|единиц*|одиниц*|einheit",
    "id": "id|no|nr|number|num|code|key|ref|row|index|номер|код",
    "text": "descr*|desc|name|comments?|remarks?|notes?|text|summary|details?|cause|mode|"
    "описание|примечан*|причин*|опис",
    "rate": "rate|per|mtbf|mttf|utili[sz]ation|duty|lambda|интенсивн*",
    "other": "costs?|price|temp*|priority|pressure|voltage|percent|pct|probability|rank|"
    "стоимость|цена",
}
_PATTERNS = {
    idea: re.compile(rf"\b(?:{words.replace('*', '[^ ]*')})\b") for idea, words in _IDEAS.items()
}
_BRACKETS = re.compile(r"[(\[]([^)\]]+)[)\]]")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_MOST_WORDS = 8
_FILLERS = frozenset((
    "of", "the", "in", "at", "this", "each", "that", "right", "left", "total", "new", "group",
    "row", "state", "interval", "period", "start", "end", "unit", "part", "parts", "components",
    "assets", "machines", "devices", "specimens", "samples", "sample", "cases", "observations",
    "observed", "изделий", "единиц", "шт",
))  # fmt: skip


@dataclass(frozen=True)
class Header:
    """`role` is blank unless the header is a usual name. `unit` is of time, or another measure."""

    words: str
    role: str
    unit: str
    ideas: frozenset[str]

    def has(self, *ideas: str) -> bool:
        """Any of them."""
        return not self.ideas.isdisjoint(ideas)

    def says_only(self, *ideas: str) -> bool:
        """As "Number of failures" does, but not "Previous failures" or "Number of repairs"."""
        words = self.words
        for idea in ideas:
            words = _PATTERNS[idea].sub("", words)
        return _FILLERS.issuperset(words.split())

    @property
    def is_timed(self) -> bool:
        return bool(self.unit) or self.has("time", "life")


def words_of(text: str) -> str:
    text = _CAMEL.sub(" ", plain_characters(text[:200])).casefold().replace("ё", "е")
    return " ".join(re.findall(r"[^\W_]+", text.replace("#", " no ").replace("%", " pct ")))


@lru_cache(maxsize=2000)
def read_header(header: str) -> Header:
    words = words_of(header)
    ideas = frozenset(idea for idea, pattern in _PATTERNS.items() if pattern.search(words))
    role, unit = _usual_name(header)
    if not role:
        unit = _unit_in(header, words, "time" in ideas or "life" in ideas)
    return Header(words, role, unit, ideas)


def role_named(header: str) -> str:
    """Blank unless this could head a column of field data. The row with the most is the header."""
    read = read_header(header)
    if read.role or len(read.words.split()) > _MOST_WORDS:
        return read.role
    # Only a time has a unit.
    if header.endswith(("[h]", "[1/h]")):
        return read.words if read.has("time", "life", "repair", "meter", "entry") else ""
    if re.search(r"\d", _BRACKETS.sub("", header)):
        return ""
    return " ".join(sorted(read.ideas - {"text", "other", "not"})) or read.unit


def _usual_name(header: str) -> tuple[str, str]:
    text = plain_characters(header[:120])
    for end in reversed(word_ends(text)):
        role, language = _KNOWN.get(key_of(text[:end]), ("", ""))
        if role and not key_of(text[end:]):
            return role, ""
        # "Failed [h]" holds times and not states.
        timed = {roles.FAILED: roles.FAILURE_TIME, roles.RUNNING: roles.RUNNING_TIME}.get(
            role, role
        )
        if timed in _TIMES and (found := with_unit(Meaning("mean_life"), text[end:], language)):
            # But "Failed (yes/no)" does hold states.
            if timed != role and not (hours_in(found.unit) or measure_in(words_of(found.unit))):
                return role, ""
            return timed, found.unit
    text = re.sub(r"(?i)^(operating|run|service)[ _]|[ _](run|in.service|of.operation)$", "", text)
    is_unit = len(text) > 2 and hours_in(text)
    return (roles.TIME, usual_unit("duration", text)) if is_unit else ("", "")


def _unit_in(header: str, words: str, is_timed: bool) -> str:
    """A unit in brackets comes first, then one among the words."""
    bracketed = [text.strip() for text in _BRACKETS.findall(header)]
    for text in bracketed:
        if hours_in(text):
            return usual_unit("duration", text)
        if measure := measure_in(words_of(text)):
            return measure
    each = words.split()
    for place, word in enumerate(each):
        lone_letter = len(word) == 1 and not (word in "hdyч" and place and place == len(each) - 1)
        # "Min age" is the least age; "час" opens Ukrainian headers as the word for time.
        other_sense = word in ("min", "час", "second") and place == 0 and len(each) > 1
        if hours_in(word) and not lone_letter and not other_sense:
            size = multiple_in(words)
            return usual_unit("duration", word) if size == 1 else f"{size:.0f} {word}"
    if measure := measure_in(re.sub(r"\bcycle\b", "", words) if is_timed else words):
        return measure
    # Kept so that it is refused: the numbers may be in anything.
    unknown = [text for text in bracketed if text.isalpha() and not _is_idea(text)] + ["год"] * (
        "год" in each
    )
    return unknown[0] if unknown and is_timed else ""


def _is_idea(text: str) -> bool:
    """As in "Malfunction start (time)"."""
    return any(_PATTERNS[idea].search(text.casefold()) for idea in ("time", "date"))
