"""People, skills and the columns about them; and workbooks in which those names are the user's own."""

from dataclasses import replace
from datetime import date

import pytest
from openpyxl.packaging.custom import StringProperty

from hangar_planner import read_workbook, write_workbook
from hangar_planner.files import columns
from hangar_planner.model import edits
from hangar_planner.model.matching import matched
from hangar_planner.model.naming import Naming
from hangar_planner.model.problem import DAY, Person
from hangar_planner.model.schedule import Schedule
from tests.files.people_books import MARCH, SHEETS, added, faults, place, read, said
from tests.helpers import HEADER, changed, rows_of, workbook

PLAIN = {"Tasks": [HEADER, ["a", "A", "Mechanics", 60]], "People": None, "Shift codes": None}
SKILLS = {"M-1": (("Mechanics",), ("B1",)), "V-1": (("Mechanics", "Avionics"), ())}
MATRIX = [["M-1", "x", None, "✓"], ["V-1", 1, "X", "-"], ["Qualified", 2, 1, 1]]


def skills(problem):
    return {person.name: (person.groups, person.licences) for person in problem.people}


def tasks_with(column, *cells):
    return [[*HEADER, column], *([f"t{number}", "A", "Mechanics", 60, cell] for number, cell in enumerate(cells))]


def test_a_workbook_in_our_layout_is_read_without_a_question():
    people = [
        ["Person", "Groups", "Licences", "Pattern", "Pattern start"],
        ["M-1", "mechanics, Avionics", "B1 A320, B1", "E e L – U 8-16", MARCH[2]],
        ["V-1", "Avionics", None, "EELL--"],
    ]
    imported = read(People=people, Absences=[["Person", "From", "To"], ["m-1", MARCH[1], MARCH[1]]])
    pattern = ("E", "E", "L", "-", "U", "08:00-16:00")
    assert imported.problem.people == (
        Person(
            name="M-1",
            groups=("Mechanics", "Avionics"),
            licences=("B1 A320", "B1"),
            pattern=pattern,
            pattern_start=2 * DAY,
        ),
        Person(name="V-1", groups=("Avionics",), pattern=tuple("EELL--")),
    )
    assert imported.problem.absences[0].person == "M-1" and imported.problem.independence["a"] == ("b",)
    assert not imported.warnings and imported.account.is_in_our_words


def test_other_groups_have_their_own_times():
    problem = read(Tasks=tasks_with("Or group", "avionics; Contractor: 1.5 h", "Contractor: 1:10")).problem
    assert [task.or_groups for task in problem.tasks] == [
        (("avionics", None), ("Contractor", 90)),
        (("Contractor", 70),),
    ]


@pytest.mark.parametrize(
    "sheets",
    [
        {"People": [["Name", "Mechanics", "Avionics", "B1"], *MATRIX]},
        {"People": [["Skills"], [], [None, "Mechanic", "Avionics", "B1"], *MATRIX]},
        {"People": [["Person"], ["M-1"], ["V-1"]], "Who can": [["Staff", "Mechanics", "Avionics", "B1"], *MATRIX]},
        {"People": None, "Skills matrix": [["Name", "Mechanics", "Avionics", "B1"], *MATRIX]},
        {
            "People": [["Name", "Trade"], ["M-1", "Mechanics"], ["V-1", "Mechanics; Avionics"]],
            "Licences": [["Name", "B1", "B2"], ["M-1", "yes", "no"]],
        },
    ],
)
def test_a_skills_matrix_is_a_sheet_of_its_own_or_part_of_people(sheets, tmp_path):
    imported = read(sheets)
    assert skills(imported.problem) == SKILLS
    assert all("total row" in warning.message for warning in imported.warnings)
    write_workbook(tmp_path / "out.xlsx", imported.problem)
    again = read_workbook(tmp_path / "out.xlsx")
    assert again.problem == imported.problem and not again.warnings


def test_a_matrix_that_is_added_speaks_only_of_its_own_columns():
    plan = read().problem
    problem = added(
        plan, Sheet1=[["Name", "Avionics", "B1 A320"], ["M-1", "x"], ["V-1", None, "x"], ["V-2", "x"]]
    ).problem
    assert skills(problem) == {
        "M-1": (("Mechanics", "Avionics"), ("B1",)),
        "V-1": (("Mechanics",), ("B1 A320",)),
        "V-2": (("Avionics",), ()),
    }


def test_people_who_are_added_later_may_lack_somebody_who_is_pinned():
    plan = read(PLAIN, Tasks=tasks_with("Pinned people", "M-9")).problem
    assert "M-9 is not in Mechanics" in said(added(plan, People=SHEETS["People"]))


def test_a_legend_may_have_the_times_in_one_cell():
    problem = read({"Shift codes": None, "Legend": [["Shift", "Hours"], ["F", "6:00 - 14:30"], ["U", "off"]]}).problem
    assert [(code.name, code.start, code.end) for code in problem.shift_codes] == [("F", 360, 870), ("U", None, None)]


def test_a_list_of_leave_names_people():
    problem = read(Leave=[["Employee", "From", "To", "Kind"], ["V-1", MARCH[1], MARCH[2], "Course"]]).problem
    assert [(row.person, row.start, row.end) for row in problem.absences] == [("V-1", DAY, 3 * DAY)]


@pytest.mark.parametrize(
    ("sheets", "where", "words"),
    [
        ({"People": [*SHEETS["People"], ["m-1", "Avionics"]]}, ("People", 4, "A (Person)"), "already listed in row 2"),
        ({"People": [*SHEETS["People"], ["A; B", "Avionics"]]}, ("People", 4, "A (Person)"), "semicolon"),
        (
            {"People": [["Person", "Groups", "Pattern"], ["M-1", "Mechanics", "E X"]]},
            ("People", 2, "C (Pattern)"),
            '"X" is not in Shift codes',
        ),
        (
            {"People": [["Person", "Groups", "B1"], ["M-1", "Mechanics", date(2028, 1, 1)]]},
            ("People", None, "C (B1)"),
            "ticks",
        ),
        (
            {"Skills": [["Name", "B1"], ["M-1", "x"], ["V-1", "x"], ["M-11", "x"]]},
            ("Skills", 4, "A (Name)"),
            "Is it M-1?",
        ),
        ({"Shift codes": [["Code", "From", "To"], ["E", "06:00"]]}, ("Shift codes", 2, "C (To)"), "Give both"),
        ({"Shift codes": [["Code", "From", "To"], ["U"], ["U"]]}, ("Shift codes", 3, "A (Code)"), "already listed"),
        (
            {"Shift codes": [["Code", "Kdy"], ["E", "early"]]},
            ("Shift codes", 1, "From"),
            "each code would be a day off",
        ),
        (
            {"Overtime": [["Person", "From", "To"], ["Z", *MARCH[:2]]]},
            ("Overtime", 2, "A (Person)"),
            'nobody called "Z"',
        ),
        ({"Tasks": tasks_with("Pinned people", "Z")}, ("Tasks", 2, "E (Pinned people)"), 'nobody called "Z"'),
        ({"Tasks": tasks_with("Independent of", "z")}, ("Tasks", 2, "E (Independent of)"), 'no task "z"'),
        ({"Tasks": tasks_with("Independent of", "t0")}, ("Tasks", 2, "E (Independent of)"), "of itself"),
        ({"Tasks": tasks_with("Or group", "Line: 0 min")}, ("Tasks", 2, "E (Or group)"), "no time at all"),
        ({"Tasks": tasks_with("Can split", "maybe")}, ("Tasks", 2, "E (Can split)"), "not yes or no"),
    ],
)
def test_a_fault_names_its_cell(sheets, where, words):
    assert [words in fault.message for fault in faults(sheets) if place(fault) == where] == [True]


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"People": None}, "column E (Licence): Licence steers the plan only where there are people"),
        (
            {"Tasks": tasks_with("Licence", "B2", "B2")},
            "Nobody in Mechanics holds B2, so a task that needs it cannot be planned. (This row and 1 more.)",
        ),
        ({"Overtime": [["Group", "From", "To"], ["Mechanics", *MARCH[:2]]]}, "Overtime without a Person adds nothing"),
        ({"Groups": [["Group", "Crews"], ["Mechanics", 5]]}, "Mechanics consists of its 2 people"),
        ({"Tasks": tasks_with("Crews", 3)}, "needs 3 people of Mechanics, which has 2"),
        ({"People": [*SHEETS["People"], ["S-1"]]}, "puts them in a group: S-1"),
        ({"People": [*SHEETS["People"], ["S-1", "Mechanix"]]}, "no task needs Mechanix: S-1"),
        ({"Roster": [["Person", MARCH[0]], ["M-1", "E"]]}, "Always on duty"),
    ],
)
def test_what_would_have_no_effect_is_noted(sheets, words):
    assert words in said(read(sheets))


@pytest.mark.parametrize(
    "sheets",
    [
        {"People": [["Name", "Phone"], ["Duty manager", 5550100]]},
        {"People": [["Person", "Role"], ["Duty manager", "Signs the release"]]},
        {"Roster": [["Week", "On call"], [1, "Duty manager"]]},
        {"People": [["Name", "Phone"], ["Duty manager", 5550100]], "Roster": [["Week", "On call"], [1, "Stores"]]},
        {"Pieces": [["Part", "Quantity"], ["Rivet", 200]]},
        {"Shift codes": [["Code", "Pay"], ["N", 1.3]]},
        {"Tasks": tasks_with("Licence", date(2028, 1, 1), date(2029, 1, 1))},
    ],
)
def test_an_unrelated_sheet_or_column_stays_the_users_own(sheets, tmp_path):
    imported = read(PLAIN | sheets)
    problem = imported.problem
    assert not (imported.warnings or problem.people or problem.shift_codes or problem.tasks[0].licences)
    write_workbook(tmp_path / "out.xlsx", problem)
    again = read_workbook(tmp_path / "out.xlsx")
    assert again.problem == problem and not again.warnings
    assert again.problem.layout.other_sheets == problem.layout.other_sheets


def test_names_and_trades_alone_are_only_asked_about():
    sheets = PLAIN | {"People": [["Name", "Trade", "Phone"], ["Foreman", "Mechanics", 5550100]]}
    assert not read(sheets).problem.people and "It looks like People" in said(read(sheets))
    assert read(sheets, mapping={"People sheet": "People"}).problem.members == {"Mechanics": ("Foreman",)}


@pytest.mark.parametrize("mark", ["export 1", "export 2", "template 1", "template 2"])
def test_in_a_file_of_an_earlier_release_our_names_are_the_users_own(mark, tmp_path):
    sheets = SHEETS | {
        "Tasks": [[*HEADER, "Licence", "Can split"], ["a", "A", "Mechanics", 60, "B1", "ask"]],
        "Roster": [["Person", *MARCH[:3]], ["M-1", "?", "E"]],
        "Settings": [*SHEETS["Settings"], ["Can split", "yes"]],
    }
    path = workbook(tmp_path / "old.xlsx", **sheets)
    changed(path, lambda book: book.custom_doc_props.append(StringProperty(name=columns.MARK, value=mark)))
    for again in ("new.xlsx", "newer.xlsx"):
        problem = read_workbook(path).problem
        assert not (problem.people or problem.roster or problem.shift_codes or problem.settings.can_split)
        assert problem.tasks[0].extra == (("Licence", "B1"), ("Can split", "ask"))
        assert problem.settings.extra == (("Can split", "yes"),)
        assert [name for name, _ in problem.layout.other_sheets] == ["People", "Shift codes", "Roster"]
        write_workbook(path := tmp_path / again, problem)
    assert rows_of(path, "People")[0] == {"Person": "M-1", "Groups": "Mechanics", "Licences": "B1"}
    mapping = {"People sheet": "People", "Licence": "Licence"}
    assert read_workbook(tmp_path / "old.xlsx", mapping=mapping).problem.tasks[0].licences == ("B1",)


def test_people_can_be_added_beside_a_sheet_and_a_column_that_were_called_the_users_own(tmp_path):
    absences = [["Group", "From", "To", "Person"], ["Mechanics", *MARCH[:2], "Clerk"]]
    own = read(Absences=absences, mapping={"Own sheet": "People", "Own column": "Absences.Person"}).problem
    problem = replace(own, people=read().problem.people, absences=(replace(own.absences[0], person="M-1"),))
    write_workbook(tmp_path / "out.xlsx", problem)
    again = read_workbook(tmp_path / "out.xlsx").problem
    assert again.people == problem.people and again.absences[0].person == "M-1"


def test_an_earlier_plan_keeps_its_people_through_a_new_name_and_a_new_start():
    problem = read().problem
    schedule = Schedule({"a": Naming(problem, {}).slot(problem.tasks[0], 0, 1)})
    today = edits.counted_from(edits.renamed(problem, "people", {"M-1": "M-7"}), problem.settings.start.replace(day=2))
    (piece,) = matched(problem, schedule, today).schedule.slots["a"].pieces
    assert (piece.start, piece.people) == (-DAY, ("M-7",))


def test_two_people_may_have_the_same_names_in_another_order():
    people = [["Person", "Groups", "Licences"], ["North East", "Mechanics", "B1"], ["East North", "Avionics"]]
    imported = read(People=people, Roster=[["Person", MARCH[0]], ["east north", "E"], ["North East", "L"]])
    assert [(row.person, row.days[0][1]) for row in imported.problem.roster] == [
        ("East North", "E"),
        ("North East", "L"),
    ]
    assert any("taken as two people" in warning.message for warning in imported.warnings)


def test_a_staff_number_with_rising_shift_codes_is_no_row_of_days():
    people = [["Person", "Groups", "Licences"], [1, "Mechanics", "B1"], [2, "Avionics"]]
    codes = [["Code", "From", "To"], *([code, "06:00", "14:00"] for code in range(1, 7))]
    roster = [["Person", *(date(2027, 3, day) for day in range(1, 6))], [1, 2, 3, 4, 5, 6], [2, 1, 1, 2, 2, 1]]
    problem = read({"Shift codes": codes}, People=people, Roster=roster).problem
    assert {row.person: "".join(code for _, code in row.days) for row in problem.roster} == {"1": "23456", "2": "11221"}
