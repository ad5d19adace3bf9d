"""What a header says: a usual name for one of our columns, or else the ideas in its words."""

import re
from functools import lru_cache

from engine.field_data.recognition import roles
from engine.field_data.usage import measure_in, multiple_in
from engine.model import hours_in
from engine.tables import Meaning, Words, key_of, phrases, usual_unit, with_unit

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

_IDEAS = {
    "date": "date|dates|dated|datetime|timestamp|when|dt|datum|fecha|дат[аыи]|ausfalldatum",
    "time": "times?|duration|period|interval|exposure|время|времени|час|длительн*|продолжит*|"
    "тривал*|zeit|dauer|uhrzeit",
    "span": "duration|длительн*|продолжит*|тривал*|dauer",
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
    "done": "complet*|closed?|closing|restor*|repaired|fixed|resolved|back|returned|restart*|"
    "(?<!start )up|заверш*|устранен*|восстанов*|відновл*|усунен*",
    "repair": "repairs?|downtime|down|outage|stop|stops (h*|min*|time)|stoppage|stopped|m?ttr|"
    "delay|lost|fix|restor*|ремонт*|просто[йяюі]|восстанов*|відновл*|ausfallzeit|stillstand*",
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
    "asset": "assets?|assetnum|equip*|eq|eqpt|equnr|machine|tag|vehicle|truck|device|"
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
    "rate": "rate|per(?! unit$)|mtbf|mttf|utili[sz]ation|duty|lambda|интенсивн*",
    "other": "costs?|price|temp*|priority|pressure|voltage|percent|pct|probability|rank|"
    "стоимость|цена|^(lot|batch|shift|technician)( no| number)?$",
}
# These tell no header from a row of data, and only refine the ideas above.
_DETAILS = {
    "closing": "clos*",
    "stopping": "down|stopped|stoppage|outage",
    "mending": "repairs?",
    "recurring": "interval|period|every",
    "serial": "serial|sn|s n",
    "bare name": "^(id|name)$",
    "left": "left",
    "flag": "flag$",
}
_AROUND_BOUNDS = {"t", "x", "bound", "limit", "point", "endpoint", "at", "of", "value"}
_BRACKETS = re.compile(r"[(\[]([^)\]]+)[)\]]")
_MOST_WORDS = 8
_FILLERS = (
    "of|the|in|at|this|each|that|right|left|total|new|group|row|state|interval|period|start|end|"
    "unit|parts?|components|assets|machines|devices|specimens|samples?|cases|observ*|изделий|шт"
)


class Header(Words):
    """`role` is blank unless the header is a usual name. `unit` is of time, or another measure."""

    def __init__(self, header: str) -> None:
        super().__init__(header)
        self.ideas = frozenset(idea for idea, pattern in _IDEAS.items() if self.say(pattern))
        self.role, self.unit = self._usual_name() or ("", self._unit())
        self._signs = {*self.ideas, *(n for n, pattern in _DETAILS.items() if self.say(pattern))}
        is_timed = self.unit or self.has("time", "life")
        # "From bus" is no bound.
        is_bound = is_timed or len(set(self.all) - _AROUND_BOUNDS) == 1
        counts = self.has("count") and not self.unit
        signs = {"timed": is_timed, "bound": is_bound, "counting": counts}
        self._signs.update(sign for sign, holds in signs.items() if holds)
        # Such a column holds codes, and never counts.
        self.is_status = self.has("status", "kind") or self.joined in ("observed", "c")
        self.is_calendar = self.joined in ("year", "month", "week", "day")

    def has(self, *ideas: str) -> bool:
        """Any of them."""
        return not self._signs.isdisjoint(ideas)

    def meets(self, rule: str) -> bool:
        """ "a|b, c, -d|e" asks for a or b, for c, and for neither d nor e."""
        terms = rule.split(", ")
        return all(self.has(*term.lstrip("-").split("|")) != (term[0] == "-") for term in terms)

    def says_only(self, *ideas: str) -> bool:
        """As "Number of failures" does, but not "Previous failures" or "Number of repairs"."""
        pattern = "|".join([*(_IDEAS[idea] for idea in ideas), _FILLERS])
        return not phrases(pattern).sub("", self.joined).strip()

    def _usual_name(self) -> tuple[str, str] | None:
        for (role, language), rest in self.openings(_KNOWN):
            timed = roles.LIST_OF.get(role, role)
            found = with_unit(Meaning("mean_life"), rest, language) if timed in _TIMES else None
            # "Failed [h]" holds times, but "Failed (yes/no)" does hold states.
            if found and (timed == role or hours_in(found.unit) or measure_in(found.unit)):
                return timed, found.unit
            if found or not key_of(rest):
                return role, ""
        text = re.sub(r"^(operating|run|service) | (run|in service|of operation)$", "", self.joined)
        return (roles.TIME, usual_unit("duration", text)) if text[2:] and hours_in(text) else None

    def _unit(self) -> str:
        """A unit in brackets comes first, then one among the words."""
        bracketed = [text.strip() for text in _BRACKETS.findall(self.text)]
        for text in bracketed:
            if unit := usual_unit("duration", text) if hours_in(text) else measure_in(text):
                return unit
        for place, word in enumerate(self.all):
            is_letter = not (word[1:] or (word in "hdyч" and 0 < place == len(self.all) - 1))
            # "Min age" is the least age; "час" opens Ukrainian headers as the word for time.
            other_sense = word in ("min", "час", "second") and place == 0 and len(self.all) > 1
            if hours_in(word) and not (is_letter or other_sense):
                size = multiple_in(self.joined)
                return usual_unit("duration", word) if size == 1 else f"{size:.0f} {word}"
        if self.ideas.isdisjoint(("time", "life")):
            return measure_in(self.joined)
        # Kept so that it is asked about: the numbers may be in anything.
        unknown = [t for t in bracketed if t.isalpha() and not Header(t).has("time", "date")]
        unknown += ["год"] * self.any("год")
        return measure_in(re.sub(r"\bcycle\b", "", self.joined)) or next(iter(unknown), "")


@lru_cache(maxsize=2000)
def read_header(header: str) -> Header:
    return Header(header)


def role_named(header: str) -> str:
    """Blank unless this could head a column of field data. The row with the most is the header."""
    read = read_header(header)
    if read.role or len(read.all) > _MOST_WORDS:
        return read.role
    # Only a time has a unit.
    if header.endswith(("[h]", "[1/h]")):
        return read.joined if read.has("time", "life", "repair", "meter", "entry") else ""
    if re.search(r"\d", _BRACKETS.sub("", header)):
        return ""
    return " ".join(sorted(read.ideas - {"text", "other", "not"})) or read.unit
