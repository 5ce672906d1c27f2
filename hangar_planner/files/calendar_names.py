"""The names of months and weekdays in the languages that Excel commonly writes them in.

A name may be cut short to any of its beginnings. After a slash stand short forms that are no beginning, and the forms
that a name takes within a date.
"""

from __future__ import annotations

import unicodedata
from functools import cache, lru_cache

ENGLISH = "en"

_MONTHS = {
    ENGLISH: "january february march april may june july august september october november december",
    "de": "januar/jänner februar/feber märz/mrz april mai juni juli august september oktober november dezember",
    "fr": "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "es": "enero febrero marzo abril mayo junio julio agosto septiembre/setiembre octubre noviembre diciembre",
    "pt": "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "it": "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "nl": "januari februari maart/mrt april mei juni juli augustus september oktober november december",
    "sv": "januari februari mars april maj juni juli augusti september oktober november december",
    "da": "januar februar marts april maj juni juli august september oktober november december/desember",
    "fi": "tammikuuta helmikuuta maaliskuuta huhtikuuta toukokuuta kesäkuuta heinäkuuta elokuuta syyskuuta lokakuuta "
    "marraskuuta joulukuuta",
    "pl": "styczeń/stycznia luty/lutego marzec/marca kwiecień/kwietnia maja czerwiec/czerwca lipiec/lipca "
    "sierpień/sierpnia wrzesień/września października listopada grudzień/grudnia",
    "cs": "leden/ledna/i únor/února/ii březen/března/iii duben/dubna/iv květen/května/v červen/června/čvn/vi "
    "červenec/července/čvc/vii srpen/srpna/viii září/ix říjen/října/x listopadu/xi prosinec/prosince/xii",
    "tr": "ocak şubat mart nisan mayis haziran temmuz ağustos eylül ekim kasim aralik",
    "ru": "январь/января февраль/февраля марта апрель/апреля май/мая июнь/июня июль/июля августа сентябрь/сентября "
    "октябрь/октября ноябрь/ноября декабрь/декабря",
}
_WEEKDAYS = {
    ENGLISH: "mondays tuesdays wednesdays/weds thursdays fridays saturdays sundays",
    "de": "montags dienstags mittwochs donnerstags freitags samstags sonntags",
    "fr": "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "es": "lunes martes miércoles jueves viernes sábados domingos",
    "pt": "segunda terça quarta quinta sexta sábado domingo",
    "it": "lunedì martedì mercoledì giovedì venerdì sabato domenica",
    "nl": "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "sv": "måndag tisdag onsdag torsdag fredag lördag söndag",
    "da": "mandag tirsdag onsdag torsdag fredag lørdag søndag",
    "fi": "maanantai tiistai keskiviikko torstai perjantai lauantai sunnuntai",
    "pl": "poniedziałek/pn wtorek środa czwartek piątek/pt sobota/sb niedziela/nd/ndz",
    "cs": "pondělí úterý středa čtvrtek pátek sobota neděle",
    "tr": "pazartesi/pzt sali çarşamba/çrş perşembe/prş cuma/cum cumartesi/cmt pazar/paz",
    "ru": "понедельник/пн вторник среда четверг/чт пятница/пт суббота/сб воскресенье/вс",  # noqa: RUF001
}
LANGUAGES = tuple(_WEEKDAYS)


def folded(text: str) -> str:
    """In lower case, without accents, and with single spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("\N{LATIN SMALL LETTER DOTLESS I}", "i"))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.lower().split())


@cache
def _spellings(names: str, shortest: int) -> dict[str, int]:
    """Each way to write one of the names, with its place from 0. A beginning that two names share is left out."""
    places: dict[str, set[int]] = {}
    whole: dict[str, int] = {}
    for place, forms in enumerate(folded(names).split()):
        for form in forms.split("/"):
            whole[form] = place
            for length in range(shortest, len(form)):
                places.setdefault(form[:length], set()).add(place)
    return {beginning: min(found) for beginning, found in places.items() if len(found) == 1} | whole


@lru_cache(maxsize=1_000)
def month(name: str) -> int | None:
    """The number of the month with this folded name. English goes first; the other languages must agree."""
    places = {language: _spellings(names, 3).get(name) for language, names in _MONTHS.items()}
    meanings = {places[ENGLISH]} - {None} or set(places.values()) - {None}
    place = meanings.pop() if len(meanings) == 1 else None
    return None if place is None else place + 1


def month_name(number: int) -> str:
    return _MONTHS[ENGLISH].split()[number - 1].title()


def weekday(name: str, language: str) -> int | None:
    """The day with this folded name, from Monday = 0."""
    return _spellings(_WEEKDAYS[language], 2).get(name.rstrip("."))


@lru_cache(maxsize=1_000)
def is_weekday(name: str) -> bool:
    """In any of the languages."""
    return any(weekday(name, language) is not None for language in LANGUAGES)


def weekday_initials(language: str) -> str:
    return "".join(name[0] for name in folded(_WEEKDAYS[language]).split())
