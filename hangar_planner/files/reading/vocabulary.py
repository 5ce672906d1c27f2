"""Words by which a header or a sheet's name hints at its meaning.

A hint alone decides nothing: `clues` acts on one only together with the values below it. Words are written without
accents, and `*` stands for the rest of a word or compound.
"""

from __future__ import annotations

import re
from enum import IntEnum
from functools import cache

from hangar_planner.files.calendar_names import folded
from hangar_planner.files.kinds import Unit


class Hint(IntEnum):
    NONE = 0
    PARTLY = 1
    """The words are there, beside others that may change their sense: 'Planned arrival', 'Days off'."""
    WHOLLY = 2


@cache
def _pattern(words: str) -> re.Pattern[str]:
    return re.compile("|".join(re.escape(folded(word)).replace(r"\*", ".*") for word in words.split()))


def words_in(title: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", title).replace("A/C", "AC")
    return re.findall(r"[^\W\d_]+|%", folded(spaced))


def has(title: str, words: str) -> bool:
    return any(map(_pattern(words).fullmatch, words_in(title)))


def hint(title: str, *needed: str, beside: str = "") -> Hint:
    """How far the title says this. It needs a word of each of `needed`, and words of `beside` change nothing."""
    if not all(has(title, words) for words in needed):
        return Hint.NONE
    harmless = _pattern(" ".join((*needed, beside, _SMALL)))
    return Hint.WHOLLY if all(map(harmless.fullmatch, words_in(title))) else Hint.PARTLY


def unit_in(title: str) -> Unit | None:
    """The one unit of time that the header states."""
    units: dict[Unit, str] = {"minutes": MINUTE, "hours": HOUR, "days": DAY_UNIT}
    stated = [unit for unit, words in units.items() if has(title, words)]
    return stated[0] if len(stated) == 1 else None


def may_name_somebody(text: str) -> bool:
    """Whether the cell of a column of names is neither empty nor an occasion. Day and Noel are names of people too."""
    if text.casefold() in ("", "-", "all", "everyone"):
        return False
    is_named_day = has(text, HOLIDAY_NAMES) and not has(text, "day noel eve pasqua natale")
    return not is_named_day and not re.search(r"(?i)(\w{5,}|'s|may) (day|eve)$", text)


_SMALL = "of the a an on in at is s no nr id ids list name code de du des d la le l del der am van di da do"

REGISTRATION = "reg rego registration kennzeichen immatriculation matricula registratie"
TASK = "task* card* job* wo work order activity op operation* aufgabe* vorgang tache* tarea* tarefa*"
AIRCRAFT = (
    "aircraft ac fleet plane* airplanes tail* flugzeug* flotte avion* aeronave* flota vliegtuig* letadl* samolot*"
)
MINUTE = "min mins minut*"
HOUR = "h hr hrs hour hours std stunde* heure* hora* ore uur uren timmar timer hod* godz*"
DAY_UNIT = "d day days workdays mandays tag *tage *tagen j jour jours dia dias giorni gg *dagen dagar dage dni dny"
LONGER_UNITS = "week weeks wk wks month months wochen monate semaines mois semanas meses"
DURATION = "duration* dur length effort takes *dauer duree duracion duracao durata *duur trvani trwania varaktighet"
ESTIMATED = "est estimate* planned plan working work time"
PEOPLES_WORK = "man mandays person labour labor effort mann* personen* homme* hombre*"

DATE = "date dates dt day *datum fecha data dato tag jour dia paiva* pvm tarih* дата"
CLOCK = (
    "time times hour clock lt local hh mm hhmm *zeit uhr heure hora ora orario *tijd *tid cas czas godz* saat* время"
)
START = (
    "from start* begin* first since von ab *beginn *anfang debut du desde inicio inizio dal van vanaf fran fra od "
    "zacatek alku* начало"
)
END = (
    "to end* finish* until till thru through last stop* bis *ende fin au hasta fim termino ate fine al tot eind* "
    "slut* til do konec koniec loppu* конец окончание"
)
ACTUAL = "actual* act real* ist ist* tatsachlich* reel* effecti* efectiv* effettiv* werkelijk* skutec* faktisk* факт*"
ARRIVAL = (
    "arriv* arr eta input induct* in inbound ankunft* eingang* llegada entrada chegada entree aankomst* ankomst* "
    "prilet* przylot* saapum* прибыти*"
)
DUE = (
    "due deadline etd out output outbound depart* release* redelivery rts promised *termin fallig* frist abflug* "
    "echeance sortie limite vencimiento salida entrega prazo scadenza consegna vertrek* odlet* срок"
)
NOT_BEFORE = "earliest fruhest* tot temprano"
PARTS = "part parts material* teile pieces"
PINNED = "pin pinned fixed locked must fest* fixe fijo"

AFTER = (
    "after pred* preced* depend* dep deps prereq* pre previous prev prior follows requires required needs "
    "blocked blockers vorganger* nach abhangig* voraussetzung* anteced* anterior* anterieur* apres prealable* despues "
    "tras previa* dipend* dopo voorganger* afhankelijk* foregang* beroende* efter predch* poprzedni* "
    "follow upstream edeltaj* предшеств*"
)
VAGUE_LINKS = "required needs pre previous prev prior next nach tras blocks before wait*"
"""Over small numbers, these may as well head a count or a time."""
AFTER_BESIDE = TASK + " by for upon must comes starts runs von to"
BEFORE = (
    "before succ* suces* next blocks precedes followed follower* dependents downstream nachfolger* avant suivant* "
    "opvolger*"
)
RELATED = (
    "parent* related relat* see ref refs reference* found independent duplicate* source origin* same similar copy "
    "replaces supersede* old"
)
STATUS = "*status state stat progress zustand stand statut etat estado situacao stato stav stan tila durum статус"
DONE = (
    "done complet* compl closed finished signed erledigt abgeschlossen fertig* termine* fait acheve* terminad* hecho "
    "concluid* gereed voltooid klar hotovo"
)
PERCENT = "% percent* pct progress prozent fortschritt avancement avance progreso"

WEEKDAY = (
    "day days weekday* workday* dow week weekly when pattern runs applies tag *tage wochentag* woche jour jours "
    "semaine dia dias semana giorn* settimana *dag *dagen *dagar *dage *dager den dny dni dzien *paiva* gun* nap* "
    "дни день"
)
WEEKDAY_BESIDE = (
    "roster rota work working shift duty active valid travail* ouvres laborables trabajo lavorativi tygodnia недели"
)
GROUP = (
    "group* team* trade* skill* dept department* section shop workshop discipline craft resource* *gruppe* abteilung* "
    "gewerk* mannschaft* equipe* metier* service grupo* equipo* departamento* especialidad* gruppo squadr* reparto "
    "groep* ploeg* afdeling* grupp* skupin* tym* grupa grupy zespol* ryhma* tiimi* ekip* групп* бригад*"
)
WHO = "squad who for applies to affected unit crew wer qui quien"
NAME = "name nom nombre nome naam"
DESCRIPTION = "description descr desc tatigkeit beschreibung bezeichnung libelle descripcion descrizione omschrijving"
PERSON = (
    "tech fitter* surname "
    "person* employee* staff who worker* mechanic* technician* engineer* mitarbeiter* wer employe* salarie* empleado* "
    "trabajador* dipendente medewerker* funcionario*"
)
CREWS = (
    "crew* staff* people persons men heads headcount manpower manning mechanics technicians workers capacity count "
    "number qty quantity size strength units fte anzahl personen mitarbeiter kapazitat *starke nombre effectif* "
    "personnes capacite cantidad personas capacidad numero persone aantal antal pocet liczba"
)
CREWS_BESIDE = "team max maximum available away absent off duty extra total how many"
STEP = "step* order sequence seq reihenfolge schritt ordre etape orden paso"
PHASE = "phase* stage* fase abschnitt"
ZONE = "zone* area* zona* bereich*"
ALSO_NEEDS = "also additional* needs support* second* other zusatz*"
WAIT = "wait* cure curing dry drying warte* attente sechage espera"
REMAINING = "remain* left rest* verbleibend*"
PRIORITY = "prio* importance"
TYPE = "type* typ tipo model* muster"
BAY = "bay* dock* stand* slot* hangar* halle* stellplatz*"

REMARK = (
    "note* comment* remark* reason* cause description* desc info* detail* label title text holiday* occasion event "
    "why purpose ref ticket anlass supervisor lead* foreman manager owner contact responsible rev revision version "
    "grade class level kind type category approv* author* creat* updat* modif* chang* print* issued entered logged "
    "request* by built manufactur* delivered baseline planned scheduled cost* rate* price phone ext year country "
    "region *grund bemerkung* kommentar* notiz* beschreibung* bezeichnung* *feiertag* motif* raison remarque* libelle "
    "motivo nota* observ* opmerking* reden poznamka uwagi"
)
"""Columns that tell about a row and steer nothing."""

HOLIDAYS = (
    "blackout* holiday* closure* shutdown* closed non nonworking *feiertag* betriebsferien betriebsruhe ferie* "
    "fermeture* festiv* feriado* feestdag* helgdag* helligdag* svatky swieta pyhapaiv* tatil* праздник*"
)
HOLIDAYS_BESIDE = "working public bank national company hangar days day dates calendar gesetzliche jours dias giorni"
LEAVE = (
    "absen* leave* vacation* off away sick* downtime unavailab* breakdown* abwesenheit* *urlaub* conge* ausencia* "
    "vacaciones assenz* verlof afwezig* franvaro dovolen* urlop* nieobecnos*"
)
HOLIDAY_NAMES = (
    HOLIDAYS + " day christmas xmas easter year eve friday monday thanksgiving training course audit *tag neujahr "
    "weihnacht* oster* noel paques fete jour navidad dia natale pasqua"
)
SHUTDOWNS = "shutdown* holiday* closure* blackout* *feiertag* fermeture*"
OUTDATED = "old previous last draft copy example archive* alt log history request*"
BREAK = "break* lunch meal pause* mittag* descanso"
TIME_CODES = "sta std eta etd ata atd tod toa"
SHIFTS = "*shift* rota* hours *schicht* arbeitszeit* horaire* turno* turni horario* dienst* smen* zmiany skift*"
STAFF = "people staff personnel personal employee* technician* mechanics engineers mitarbeiter* workforce"
SKILLS = "skill* licen* qualif* competen* authori* approval* rating* certif* lizenz* matrix"
ROSTER = "roster* rota* duty duties *dienstplan* schichtplan* rooster* planning shift* week* wk kw"
LEGEND = "code* legend* key *shift* *schicht* dienste"
PATTERN = "pattern* rotation* cycle* rota roster"
ALTERNATIVE = "or alt alternat* backup fallback"
CONTRACTOR = "contractor* subcontract* subcon outsourc* fremdfirma"
LICENCE = "licen* lic lizenz* authoris* authoriz* auth approval* cert certs certif* qualif* qual quals rating*"
INDEPENDENT = "independent* indep rii reinspect*"
SECOND = "dup dupe duplicate* second nd dual double"
INSPECTION = "insp inspect* check"
SPLIT = "split* unsplit* interrupt* uninterrupt* preempt* divisible"
NOT = "no not non never cannot without forbid* prohibit* unsplit* uninterrupt*"
OVERTIME = "overtime ot uberstunden mehrarbeit supplementaires extra* straordinari* overwerk"
SETTINGS = "setting* option* param* config* setup einstellung* reglages ajustes impostazioni instellingen"
MOVES = "move* transfer* travel* transit* changeover* wege* deplacement* traslado*"
