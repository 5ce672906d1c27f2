"""Every sheet and column of the workbook, declared once.

The reader, the writer, the template, the import dialog and the table editors all work from these tables.
"""

from __future__ import annotations

from dataclasses import MISSING, dataclass, fields
from functools import cached_property
from typing import Any
from unicodedata import normalize

from hangar_planner.files import kinds as k
from hangar_planner.files.cells import header_key
from hangar_planner.model.problem import (
    Absence,
    Aircraft,
    Bay,
    Group,
    Overtime,
    Person,
    Problem,
    Row,
    Settings,
    Shift,
    ShiftCode,
    Task,
    Zone,
)


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    field: str
    kind: k.Kind
    help: str
    synonyms: str = ""
    names: str | None = None
    """What its values are names of: 'aircraft', 'groups', 'zones', 'bays', 'types' or 'people'."""
    required: bool = False
    since: int = 1
    """The version of the workbook that brought it. In an older file, a column of this name is the user's own."""

    def is_called(self, title: str) -> bool:
        """Whatever the case and spacing. A bare "Done" heads ticks or dates, and is not Done (%)."""
        if self.kind is k.PERCENT_DONE and not normalize("NFKC", title).rstrip(") ]").endswith("%"):
            return False
        return header_key(title) == header_key(self.name)

    @cached_property
    def synonym_keys(self) -> tuple[str, ...]:
        return tuple(header_key(word) for word in self.synonyms.split(";") if word)


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    field: str
    row_type: type[Row] | None
    columns: tuple[Column, ...]
    since: int = 1
    """The version of the workbook that brought it. In an older file, a sheet of this name is the user's own."""

    def __getitem__(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    def find(self, name: str) -> Column | None:
        """The column with this name or synonym, whatever its case and spacing."""
        key = header_key(name)
        exact = (column for column in self.columns if column.is_called(name))
        return next(exact, None) or next((column for column in self.columns if key in column.synonym_keys), None)

    @cached_property
    def defaults(self) -> dict[str, Any]:
        assert self.row_type is not None
        defaults = {field.name: field.default for field in fields(self.row_type) if field.default is not MISSING}
        return defaults | {column.field: () for column in self.columns if column.kind is k.LINKS}

    def cell(self, row: Row, column: Column, notation: k.Notation) -> object:
        """What stands in the cell: None for a default, which an empty cell stands for."""
        if column.kind is k.LINKS and isinstance(row, Task) and not row.links:  # spares making a Link of each id
            return "; ".join(row.after) or None
        value = getattr(row, column.field)
        return None if value == self.defaults.get(column.field) else column.kind.write(value, notation)


_AIRCRAFT = "Tail;Tail no;Tail number;Reg;Registration;A/C;A/C reg;Aircraft reg;Aircraft id;Person;Patient"
_GROUP = "Trade;Skill;Scope;Maintenance group;Work centre;Work center;Shop;Room"
_PERSON = "Name;Employee;Employee name;Full name;Staff;Staff code;Staff no;Staff id;Technician;Mechanic;Engineer"
_FINDINGS_HELP = "Unplanned work expected on top of its tasks, for the risk run and for Plan for findings."

# fmt: off
TASKS = Table("Tasks", "tasks", Task, (
    Column("Task", "id", k.NAME, "A unique id. Generated if empty.",
           "Task id;Id;Task no;Task number;Card;Card no;Task card;Job card;WO;Work order;WO/TC"),
    Column("Aircraft", "aircraft", k.NAME, "Whose work it is.", _AIRCRAFT, "aircraft", required=True),
    Column("Group", "group", k.NAME, "The maintenance group that does it.", _GROUP, "groups", required=True),
    Column("Description", "description", k.TEXT, "Free text.", "Desc;Title;Task description;Task name"),
    Column("Duration (min)", "duration", k.MINUTES,
           "Working time, whatever the number of crews. 0 is a milestone.",
           "Duration (mins);Duration (minutes);Minutes;Mins;Time (min)"),
    Column("Duration (h)", "duration", k.HOURS, "Working time in hours, in place of minutes.",
           "Duration (hr);Duration (hrs);Duration (hours);Hours;Hrs;Time (h)"),
    Column("Man-hours", "man_hours", k.MAN_HOURS, "Work that crews share. Used where the row has no duration.",
           "MH;MHs;Man-hrs;Man-hour;Mhrs;Est MH;Labour hours;Labor hours"),
    Column("Crews", "crews", k.CREWS, "Crews of its group that it takes. 1 if empty.", "Crew size;Min crews"),
    Column("Max crews", "max_crews", k.CREWS, "With Man-hours, the solver picks from Crews up to this many."),
    Column("Step", "step", k.NUMBER, "Within one aircraft and group, lower steps end before higher ones start.",
           "Seq;Seq no;Sequence"),
    Column("Phase", "phase", k.PHASE,
           "A number, or a name from the Phases setting. On one aircraft, lower phases end before higher ones start."),
    Column("After", "written_links", k.LINKS,
           "Ids of tasks that must end first, separated by ; Each may have a type and a lag: T4 SS; T5 FS+2 h",
           "Predecessors;Predecessor;Depends on"),
    Column("Wait after (min)", "wait_after", k.WAIT, "Clock time, such as curing, before any task that follows it.",
           "Wait after (minutes);Cure time (min)"),
    Column("Not before", "not_before", k.MOMENT, "Its earliest start, such as a part's delivery.", "Earliest start"),
    Column("Also needs", "also_needs", k.NEEDS, "Other groups or equipment held meanwhile: Inspector; Tail dock x2"),
    Column("Zone", "zone", k.NAME, "Where on the aircraft.", names="zones"),
    Column("Requires", "requires", k.STATES, "Aircraft states that it needs: Power: off; Jacks: on"),
    Column("Can pause", "can_pause", k.YES_NO, "no means that it must be done in one piece."),
    Column("Pinned start", "pinned_start", k.MOMENT, "The task starts exactly here."),
    Column("Actual start", "actual_start", k.MOMENT, "When it really started."),
    Column("Actual end", "actual_end", k.MOMENT, "When it really ended."),
    Column("Remaining (min)", "remaining", k.MINUTES, "Working time that a started task still needs from Now."),
    Column("Remaining man-hours", "remaining_man_hours", k.MAN_HOURS,
           "Work that a started task still needs from Now. Used where Remaining (min) is empty.", since=2),
    Column("Done (%)", "done_percent", k.PERCENT_DONE,
           "How much of a started task is done. Used where neither Remaining column is filled.", since=2),
    Column("On hold until", "hold_until", k.MOMENT, "A started task goes on no earlier, and frees its crews meanwhile.",
           since=2),
    Column("Found in", "found_in", k.NAME, "For a finding: the id of the task that found it, which it follows.",
           since=2),
    Column("Booked (h)", "booked_hours", k.MAN_HOURS, "Man-hours spent on it so far. They do not steer the plan.",
           since=2),
    Column("Booking log", "bookings", k.BOOKINGS, "When those hours were booked: 2027-03-01 06:00 = 1.5; …", since=2),
    Column("Optimistic (min)", "optimistic", k.MINUTES, "For the risk run: its shortest likely working time.",
           "Optimistic (minutes)"),
    Column("Pessimistic (min)", "pessimistic", k.MINUTES, "For the risk run: its longest likely working time.",
           "Pessimistic (minutes)"),
    Column("Or group", "or_groups", k.OTHER_GROUPS,
           "Other groups that could do it, each with its own time if that differs: Line; Contractor: 90 min", since=3),
    Column("Can split", "can_split", k.YES_NO,
           "yes lets it stop for other work, and change its number of crews. The setting applies if empty.", since=3),
    Column("Licence", "licences", k.NAMES, "Licences that someone on it must hold, separated by ;",
           "Licences;License;Licenses;Licence req;Licence required;License required;Licence needed;Required licence",
           since=3),
    Column("Independent of", "independent_of", k.NAMES,
           "Ids of tasks that nobody on this one may work on, as for a second inspection.",
           "Independent from;Dup insp of;Duplicate inspection of;Second inspection of", since=3),
    Column("Can hand over", "can_hand_over", k.YES_NO, "no means the same people from start to end.", since=3),
    Column("Pinned people", "pinned_people", k.NAMES, "It works only while all of these people are on it.",
           names="people", since=3),
))
AIRCRAFT = Table("Aircraft", "aircraft", Aircraft, (
    Column("Aircraft", "name", k.NAME, "Its name or registration.", _AIRCRAFT + ";Name", "aircraft", required=True),
    Column("Type", "type", k.NAME, "Its type, which decides the bays that fit it.", "Aircraft type;A/C type", "types"),
    Column("Arrival", "arrival", k.MOMENT, "No work starts earlier.", "Arrives;Arrival date;Induction"),
    Column("Due", "due", k.END_MOMENT, "When it is promised. A date alone means the end of that day.", "Due date"),
    Column("Priority", "priority", k.PRIORITY, "How much each minute of its lateness counts. 1 if empty."),
    Column("Tasks at once", "tasks_at_once", k.AT_ONCE, "A number, or any. The setting applies if empty."),
    Column("Bay", "bay", k.NAME, "Fixes its bay.", names="bays"),
    Column("Findings (%)", "findings", k.PERCENT, _FINDINGS_HELP),
    Column("No more findings", "no_more_findings", k.YES_NO, "yes gives up what is left of its reserve.", since=4),
    Column("Reserve passed", "passed_reserve", k.CARD_NUMBERS,
           "Cards of reserve whose time has gone by, as Record progress enters them: Engines 1; Cabin 3", since=4),
))
GROUPS = Table("Groups", "groups", Group, (
    Column("Group", "name", k.NAME, "A trade, a team or a kind of equipment.", _GROUP + ";Name", "groups",
           required=True),
    Column("Crews", "crews", k.CREWS_OR_NONE, "Its identical units; 1 if empty. A shift's own Crews overrule it.",
           "Capacity;Headcount"),
    Column("Findings (%)", "findings", k.PERCENT, _FINDINGS_HELP),
))
SHIFTS = Table("Shifts", "shifts", Shift, (
    Column("Group", "group", k.NAME, "Empty: every group that has no shifts of its own.", _GROUP, "groups"),
    Column("Days", "days", k.DAYS, "Mon-Fri, or Sat; Sun. Every day if empty.", "Day"),
    Column("From", "start", k.TIME_OF_DAY, "When the shift starts.", "Start", required=True),
    Column("To", "end", k.TIME_OF_DAY, "When it ends. At or before From means the next day.", "End", required=True),
    Column("Crews", "crews", k.CREWS_OR_NONE, "Crews on duty; the group's if empty. Rows add up."),
))
ABSENCES = Table("Absences", "absences", Absence, (
    Column("Group", "group", k.NAME, "Empty: every group.", _GROUP, "groups"),
    Column("From", "start", k.MOMENT, "When the absence starts.", "Start", required=True),
    Column("To", "end", k.END_MOMENT, "When it ends. A date alone means the end of that day.", "End", required=True),
    Column("Crews", "crews", k.CREWS_OR_NONE, "How many crews are away; all if empty."),
    Column("Person", "person", k.NAME, "The one person who is away, from People.", names="people", since=3),
))
OVERTIME = Table("Overtime", "overtime", Overtime, (
    Column("Group", "group", k.NAME, "Empty: every group.", _GROUP, "groups"),
    Column("From", "start", k.MOMENT, "When the extra crews start.", "Start", required=True),
    Column("To", "end", k.END_MOMENT, "When they stop. A date alone means the end of that day.", "End", required=True),
    Column("Crews", "crews", k.CREWS_OR_NONE, "Crews on duty on top of the shifts; the group's if empty."),
    Column("Person", "person", k.NAME, "The one person who stays on, from People.", names="people", since=3),
))
PEOPLE = Table("People", "people", Person, (
    Column("Person", "name", k.NAME, "A name or a staff code.", _PERSON, "people", required=True),
    Column("Groups", "groups", k.NAMES, "The groups that they can work for, separated by ;",
           f"Group;{_GROUP};Trades;Skills", "groups"),
    Column("Licences", "licences", k.NAMES, "B1 covers every aircraft, and B1 A320 that type. Separated by ;",
           "Licence;License;Licenses"),
    Column("Pattern", "pattern", k.PATTERN, "One shift code a day, repeated: D D N N - - - -",
           "Shift pattern;Rotation"),
    Column("Pattern start", "pattern_start", k.DATE, "The day of the pattern's first code. The plan's first if empty."),
), since=3)
SHIFT_CODES = Table("Shift codes", "shift_codes", ShiftCode, (
    Column("Code", "name", k.NAME, "As it stands in a pattern or the roster.", "Shift code;Shift", required=True),
    Column("From", "start", k.TIME_OF_DAY, "When the shift starts. A code without times is a day off.", "Start"),
    Column("To", "end", k.TIME_OF_DAY, "When it ends. At or before From means the next day.", "End"),
), since=3)
ZONES = Table("Zones", "zones", Zone, (
    Column("Zone", "name", k.NAME, "A part of the aircraft.", "Name", "zones", required=True),
    Column("Crews", "crews", k.CREWS_OR_NONE, "Most crews in it at once on one aircraft. No limit if empty."),
))
BAYS = Table("Bays", "bays", Bay, (
    Column("Bay", "name", k.NAME, "A place for one aircraft.", "Name", "bays", required=True),
    Column("Fits", "fits", k.NAMES, "The types that it takes, separated by ; All if empty.", "Types", "types"),
))
SETTINGS = Table("Settings", "settings", Settings, (
    Column("Start", "start", k.START, "When the plan starts. The earliest arrival if empty."),
    Column("Now", "now", k.MOMENT, "No unstarted task begins earlier."),
    Column("Tasks at once", "tasks_at_once", k.AT_ONCE, "For each aircraft: a number, or any. 1 if empty."),
    Column("Phases", "phases", k.NAMES, "The phases' names in order, separated by ;"),
    Column("Objective", "objective", k.OBJECTIVE, "After lateness, what to shorten first: finish or ground time."),
    Column("Frozen until", "frozen_until", k.MOMENT, "Work that starts before this moves only if a change forces it."),
    Column("Change cost (min)", "change_cost", k.PRIORITY,
           "A task moves only if that saves more than this many minutes. If empty, 2 for a re-plan and 0 for Solve."),
    Column("Aircraft label", "aircraft_label", k.NAME, "What to call an aircraft on screen: person, or person; people"),
    Column("Group label", "group_label", k.NAME, "What to call a group on screen, such as room."),
    Column("Can split", "can_split", k.YES_NO,
           "yes lets tasks stop for other work, and change their number of crews. no if empty.", since=3),
    Column("Shortest piece (min)", "shortest_piece", k.MINUTES, "Of a task that is split. 30 if empty.", since=3),
    Column("Plan for findings", "plan_for_findings", k.YES_NO,
           "yes adds reserve work, by the Findings (%) of Aircraft and Groups. no if empty.", since=4),
    Column("Reserve after", "reserve_after", k.NAMES,
           "The inspections: a phase, or groups, tasks or words of descriptions. Found by name if empty.", since=4),
))

SETTING_ROWS = Table("Settings", "", None, (
    Column("Setting", "name", k.NAME, "Which setting.", "Name;Key", required=True),
    Column("Value", "value", k.AS_IT_IS, "Its value."),
))
SCHEDULE = Table("Schedule", "", None, (
    Column("Task", "id", k.NAME, "The task's id.", required=True),
    Column("Crews", "crews", k.CREWS_OR_NONE, "The crews that it has in this plan."),
    Column("Start", "start", k.PLANNED_MOMENT, "Read where the plan has dates."),
    Column("Start (min)", "minute", k.MINUTE_NUMBER, "Read where the plan has no dates."),
    Column("Group", "group", k.NAME, "The group chosen. Read for a task that has an Or group."),
    Column("End", "end", k.PLANNED_MOMENT, "Tells whether the task's rows in Pieces still hold."),
    Column("End (min)", "end_minute", k.MINUTE_NUMBER, "In place of End, where the plan has no dates."),
    Column("Reserve", "is_reserve", k.TEXT, "yes marks reserve for findings, which is not in Tasks.", since=4),
))
PIECES = Table("Pieces", "", None, (
    Column("Task", "id", k.NAME, "The task's id.", required=True),
    Column("Group", "group", k.NAME, "Whose crews these are.", names="groups", required=True),
    Column("Start", "start", k.PLANNED_MOMENT, "Read where the plan has dates."),
    Column("End", "end", k.PLANNED_MOMENT, "Read where the plan has dates."),
    Column("Start (min)", "minute", k.MINUTE_NUMBER, "Read where the plan has no dates."),
    Column("End (min)", "end_minute", k.MINUTE_NUMBER, "Read where the plan has no dates."),
    Column("Crews", "crews", k.CREWS_OR_NONE, "The crews at work in this stretch."),
    Column("People", "people", k.NAMES, "Who they are, separated by ;", names="people"),
), since=3)
ROSTER = Table("Roster", "roster", None, (
    Column("Person", "person", k.NAME, "Someone from People.", _PERSON, "people", required=True),
), since=3)
VISITS = Table("Visits", "", None, (
    Column("Aircraft", "name", k.NAME, "The aircraft.", names="aircraft", required=True),
    Column("Bay", "bay", k.NAME, "Its bay in this plan.", names="bays"),
))
# fmt: on

PEOPLE_TABLES = (PEOPLE, SHIFT_CODES)
NEWER_TABLES = (*PEOPLE_TABLES, ROSTER, PIECES)
"""A sheet may have one of these names and be the user's own, so its name alone does not settle it."""
ROW_TABLES = (TASKS, AIRCRAFT, GROUPS, SHIFTS, ABSENCES, OVERTIME, ZONES, BAYS, *PEOPLE_TABLES)
ROSTER_HELP = "A shift code, or times such as 06:00-14:00. Empty leaves the pattern, or is a day off without one."
MOVES_SHEET = "Moves"
MOVES_HELP = "Minutes from a task with the row's group to the aircraft's very next task, with the column's group."

# Our own workbooks say so in a document property, so that their report sheets are not taken for the user's.
MARK = "Hangar Planner"
VERSION = 4
EXPORT_MARK, TEMPLATE_MARK = f"export {VERSION}", f"template {VERSION}"
SUMMARY_SHEET, GANTT_SHEET, HELP_SHEET, WORK_LIST_PREFIX = "Summary", "Gantt", "Help", "Work - "
SCHEDULE_HEADERS = ("Task", "Aircraft", "Group", "Description", "Crews", "Start", "End", "Start (min)", "End (min)")
VISIT_HEADERS = ("Aircraft", "Bay", "Start", "End", "Due", "Late (min)")
MAN_HOURS_SHEET = "Man-hour plan"
MAN_HOURS_HEADERS = (
    "Group", "From", "To", "Available (h)", "Planned (h)", "Shortfall (h)", "Load", "From (min)", "To (min)",
)  # fmt: skip
FOOTER = "&F – &A"
"""Printed on every sheet that we write: the names of the file and the sheet."""


def rows_of(problem: Problem, table: Table) -> tuple[Any, ...]:
    """The planner's rows of one of the ROW_TABLES. Reserve is in none of them."""
    return problem.own_tasks if table is TASKS else getattr(problem, table.field)


def duration_column(problem: Problem) -> Column:
    """Minutes, or hours where the planner's workbook counts in those."""
    titles = dict(problem.layout.columns).get(TASKS.name, ())
    is_in_hours = "Duration (h)" in titles and "Duration (min)" not in titles
    return TASKS["Duration (h)" if is_in_hours else "Duration (min)"]


def is_generated(sheet: str, mark: str | None) -> bool:
    """Whether the name alone shows that the sheet is one of our reports."""
    if mark in ("template 2", "template 3", TEMPLATE_MARK):
        return sheet == HELP_SHEET
    is_report = sheet in (SUMMARY_SHEET, GANTT_SHEET) or sheet.startswith(WORK_LIST_PREFIX)
    return is_report and mark in ("export 2", "export 3", EXPORT_MARK)
