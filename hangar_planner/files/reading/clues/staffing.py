"""Whether an unused column of the tasks says who may do them: licences, independence, hand-over, groups, splitting."""

from __future__ import annotations

from collections.abc import Iterator

from hangar_planner.files import kinds
from hangar_planner.files.columns import TASKS, Column
from hangar_planner.files.reading import fields, statuses
from hangar_planner.files.reading import vocabulary as v
from hangar_planner.files.reading.clues.people import CATEGORY
from hangar_planner.files.reading.clues.verdicts import ASK, READ, STOP, Clue, on_values_alone
from hangar_planner.files.reading.evidence import Unused
from hangar_planner.files.reading.vocabulary import Hint, has, hint

_NEEDED = "req reqd requir* need*"
_ALLOWED = "can may be allow* permit* possible ok"


def staffing_clues(column: Unused) -> Iterator[Clue]:
    """Without people they are only asked about, so that such a workbook keeps the meaning that it always had."""
    has_people = bool(column.names.people)
    if not column.is_anything() or (not has_people and column.index in column.located.exported):
        return
    for find in (_licences, _independence, _hand_over, _splitting, _other_groups, _named_people):
        for clue in find(column):
            yield clue if has_people else clue._replace(verdict=min(clue.verdict, ASK))


def _has_a_tick(column: Unused) -> bool:
    return column.is_ticks() and any(map(statuses.is_ticked, column.values))


def _licences(column: Unused) -> Iterator[Clue]:
    licence = TASKS["Licence"]
    header = column.header
    remark = "It looks like the licences that tasks need. Without it, anybody in the group may do them."
    said = hint(header, v.LICENCE, beside=f"{_NEEDED} {v.TASK} cat category")
    if column.is_ticks():
        is_one_licence = column.names.is_held(header) or CATEGORY.fullmatch(header)
        if column.names.people and (said or is_one_licence) and _has_a_tick(column):
            yield Clue(licence, STOP, f"{remark} Write their names in a column Licence.", can_be_mapped=False)
        return
    if not column.is_text() or column.is_people() or column.names_only(column.names.groups):
        return
    is_held = 2 * sum(map(column.names.is_held, column.parts)) >= len(column.parts)
    is_categories = all(CATEGORY.fullmatch(part) for part in column.parts)
    is_part_66 = is_categories and any(part.upper().startswith(("B1", "B2")) for part in column.parts)
    if said is Hint.WHOLLY and (is_held or is_part_66):
        yield Clue(licence, READ, remark)
    elif said and not has(header, "by") and (column.names.people or has(header, "licen*")):
        yield Clue(licence, STOP, remark)
    elif column.names.people and (is_held or is_part_66) and not has(header, f"{v.ZONE} {v.BAY}"):
        yield Clue(licence, on_values_alone(column, STOP), remark)


def _independence(column: Unused) -> Iterator[Clue]:
    independent = TASKS["Independent of"]
    header = column.header
    remark = "It looks like second inspections. Without it, somebody may inspect their own work."
    beside = f"{v.TASK} {_NEEDED} for from to"
    said = max(
        hint(header, v.INDEPENDENT, beside=f"{beside} {v.INSPECTION}"),
        hint(header, v.SECOND, v.INSPECTION, beside=beside),
    )
    if column.is_ids_of_other_tasks() and (said or not column.is_counts()):
        if said:
            yield Clue(independent, READ if said is Hint.WHOLLY and not column.is_ticks() else STOP, remark)
        elif column.names.people and not has(header, f"{v.AFTER} {v.BEFORE}"):
            remark = "It holds ids of other tasks. If these are second inspections, other people must do them."
            yield Clue(independent, on_values_alone(column, STOP), remark)
    elif said and column.names.people and (_has_a_tick(column) or not column.is_ticks()):
        remedy = "Give each inspection a row, with the id of the work under Independent of."
        yield Clue(independent, STOP, f"{remark} {remedy}", can_be_mapped=False)


def _hand_over(column: Unused) -> Iterator[Clue]:
    remark = "It looks like whether tasks may be handed over. Without it, all may be."
    if has(column.header, "same") and has(column.header, f"{v.PERSON} {v.CREWS} team") and _has_a_tick(column):
        yield Clue(fields.NO_HAND_OVER, STOP, remark)
    said = max(
        hint(column.header, "handover*", beside=f"{_ALLOWED} {v.NOT} shift"),
        hint(column.header, "hand handed", "over", beside=f"{_ALLOWED} {v.NOT} shift"),
    )
    yield from _yes_or_no(column, said, TASKS["Can hand over"], remark)


def _splitting(column: Unused) -> Iterator[Clue]:
    said = hint(column.header, v.SPLIT, beside=f"{_ALLOWED} {v.NOT} {v.TASK}")
    remark = "It looks like whether tasks may be split. Without it, the setting Can split goes for all."
    yield from _yes_or_no(column, said, TASKS["Can split"], remark)


def _yes_or_no(column: Unused, said: Hint, allowing: Column, remark: str) -> Iterator[Clue]:
    """Read only where it is plain which way round a yes is meant."""
    if not said:
        return
    if not column.is_ticks():
        if said is Hint.WHOLLY and column.names.people and column.is_text():
            yield Clue(allowing, STOP, f"{remark} Write yes or no.", can_be_mapped=False)
        return
    forbidding = fields.OPPOSITES[allowing]
    is_plain = said is Hint.WHOLLY and not column.beside(allowing)
    if says_not(column.header):
        yield Clue(forbidding, READ if is_plain else STOP, remark)
        return
    changes_nothing = TASKS.defaults[allowing.field] is True and all(map(statuses.is_ticked, column.values))
    if is_plain and column.is_all(kinds.YES_NO) and not changes_nothing:
        yield Clue(allowing, READ, remark)
    else:
        yield from (Clue(field, STOP, remark) for field in (allowing, forbidding))


def says_not(header: str) -> bool:
    """As "No handover" does. "Handover (yes/no)" does not."""
    return has(header, v.NOT) and not has(header, "yes")


def _other_groups(column: Unused) -> Iterator[Clue]:
    or_group = TASKS["Or group"]
    header = column.header
    remark = "It looks like other groups that could do the tasks. Without it, only their own group does."
    said = hint(header, v.ALTERNATIVE, f"{v.GROUP} {v.CONTRACTOR}")
    is_groups = TASKS["Group"] in column.located.fields and column.is_other_groups()
    is_outside = bool(column.names.people) and has(header, v.CONTRACTOR)
    if column.is_ticks():
        if (said or is_outside) and _has_a_tick(column):
            yield Clue(or_group, STOP, f"{remark} Write their names in a column Or group.", can_be_mapped=False)
    elif said is Hint.WHOLLY and column.is_text():
        yield Clue(or_group, READ, remark)
    elif ((said or is_outside) and column.is_text()) or (is_groups and has(header, v.ALTERNATIVE)):
        yield Clue(or_group, STOP, remark)
    elif is_groups and column.names.people:
        remark = "It holds names of groups, which the tasks may need as well, or which may do them instead."
        yield from (Clue(field, on_values_alone(column, STOP), remark) for field in (TASKS["Also needs"], or_group))


def _named_people(column: Unused) -> Iterator[Clue]:
    if column.is_people():
        remark = "It holds names of people. Without it, the plan chooses who does each task."
        yield Clue(TASKS["Pinned people"], on_values_alone(column, ASK), remark)
