"""What the words in a header or a label say about it, in the languages that agencies publish in."""

import functools
import re
import unicodedata

# Each pattern matches whole words of `spaced(text)`.
_MEASURES = {
    "cases": r"cases?|confirmed|casos|cas|casi|falle|fall|infections|infected|notifications|positives?",
    "deaths": r"deaths?|dead|deceased|died|fatalities|mortality|avlidna|deces|deceduti|decessi|todesfalle|obitos"
    r"|muertes|fallecidos|defunciones",
    "tests": r"tests|tested|testing|specimens|swabs|tamponi|pruebas",
    "admissions": r"admissions?|admitted|hosp|hospitali[sz]\w*|ricoverati",
    "intensive care": r"icu|intensive?\w*|ventilated",
    "recoveries": r"recovered|recoveries|discharged|discharges|guariti",
    "vaccinations": r"vaccin\w*|doses",
    "visits": r"visits|consultations|attendances|patients|providers",
    "population": r"population|pop|inhabitants|denominator",
}
_PATTERNS = {
    "count": r"counts?|number|antal|anzahl|nombre|numero|aantal",
    "rate": r"rates?|ratio|pct|percent\w*|%|prop|proportion|share|positivity|per|100 ?000|100 k|inzidenz|taux|tasa",
    "percentage": r"pct|percent\w*|%|positivity|share",
    "proportion": r"prop|proportion|fraction",
    "average": r"avg|average|averaged|mean|smoothed|moving|ma 7",
    "rolling": r"rolling|(7|14|seven) ?(d|days?|tage|dagar)|last (7|14)",
    "weekly": r"weekly|wk|week|vecka|woche|semanal\w*",
    "new": r"new|daily|weekly|monthly|inc|incident|incidence|nuovi|nya|neue?|nuevos|novos|nouveaux|vecka|\w*newadm\w*"
    r"|(new|daily|weekly)(cases|confirmed|count|deaths)",
    "cumulative": r"cum|cumul\w*|kum|kumul\w*|acumulad\w*|cum(cases|confirmed|deaths)|running",
    "to date": r"ytd|(year|season) to date",
    "total": r"\w*total\w*",
    "stock": r"active|current(?! (week|month|year|season|period))|currently|occupied|occupancy|beds?"
    r"|inpatients?|prevalence|in hospital|census",
    "flag": r"flags?|flagged|incomplete|provisional|preliminary|holiday|suppressed|imputed",
    "note": r"notes?|comments?|remarks?|footnotes?|source|url|uuid",
    "identifier": r"id|uid|index|row|fips|lat|latitude|long?|longitude",
    "calendar": r"day|week|month|year|season|weekday|epiweek",
    "stratum": r"age\w*|sex|gender|race|ethnicity|group|stratum|alter\w*|geschlecht|edad|sexo|sexe|status|pathogen"
    r"|virus|subtype|variant|setting",
    "measure": r"target|indicator|measure|metric|variable|signal|outcome|units?|series|statistic|parameter|disease"
    r"|condition|version|vintage|revision|horizon",
    "place": r"region\w*|province|state|country|county|district|municipality|commune|city|town|area|territory|location"
    r"|jurisdiction|geo|department|canton|prefecture|bundesland|landkreis|kommun|municipio|adm|uf",
    "start": r"start\w*|begin\w*|commencing|from|weekstart\w*|inicio",
    "end": r"end|ending|ended|until|to|weekend\w*|fin|fim",
    "version": r"as ?of|issued?|version|vintage|snapshot|datenstand",
    "report": r"report\w*|notif\w*|melde\w*|registr\w*|received|entered|entry|digita\w*|signalement",
    "delay": r"delays?|lags?|verzug|meldeverzug|atraso|retraso|retardo?|ritardo|vertraging",
    "stamp": r"extract\w*|export\w*|download\w*|retrieved|updated?|modified|created|generated|published|publication"
    r"|released?|refresh\w*|load|loaded|scraped|run|accessed",
}
_TOTAL_LABEL = re.compile(
    r"(all|total|totals|totale?|overall|both|any|gesamt|insgesamt|alle|tous|todos|todas|tutti|combined)( .*)?"
    r"|.* total|t|btsx|0+ ?\+|persons"
)
_UNKNOWN_LABEL = re.compile(r"unknown|unassigned|missing|unspecified|not (known|stated|reported|available)|unbekannt")


@functools.lru_cache(maxsize=4096)
def spaced(text: str) -> str:
    """Return a text as lower-case words without accents: ConfirmedCases_7day gives confirmed cases 7 day."""
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    split = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain)
    return " ".join(re.findall(r"[^\W\d_]+|\d+|[%+]", split.casefold()))


def _has(text: str, pattern: str) -> bool:
    return bool(re.search(rf"(?:^| )(?:{pattern})(?: |$)", spaced(text)))


def says(text: str, *meanings: str) -> bool:
    """Return whether a text has a word of any of these meanings."""
    return any(_has(text, _PATTERNS[meaning]) for meaning in meanings)


def measure(text: str) -> str | None:
    """Return what a text says is counted. `confirmed deaths` are deaths, so cases come last."""
    return next((name for name, pattern in reversed(_MEASURES.items()) if _has(text, pattern)), None)


def means_total(label: str) -> bool:
    """Return whether a stratum's label stands for all strata together."""
    return bool(_TOTAL_LABEL.fullmatch(spaced(label))) and "other" not in spaced(label)


def means_unknown(label: str) -> bool:
    """Return whether a label says that the place or date is not known."""
    return bool(_UNKNOWN_LABEL.match(spaced(label)))
