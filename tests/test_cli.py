import json
import os
import re
import shlex
import signal
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest

from hangar_planner import write_workbook
from hangar_planner.cli import main
from hangar_planner.files.project_file import load_project, save_project
from hangar_planner.files.samples import SAMPLES
from hangar_planner.gui.start import LIBRARIES
from hangar_planner.model.project import Project
from tests import synthetic
from tests.helpers import HEADER, changed, plan, problem, rows_of, task, workbook

pytestmark = pytest.mark.usefixtures("solver")
DOCS = Path(__file__).parent.parent / "docs"
PROGRAM = [sys.executable, "-m", "hangar_planner"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main(list(map(str, words)))
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in words else out, err

    return run


def test_replan_mends_the_files_plan_and_needs_one(run):
    workbook("in.xlsx", Tasks=[[*HEADER, "Not before"], *([name, name, "G", 60] for name in "ABC")])
    status, answer, err = run("replan", "in.xlsx", "-o", "out.xlsx", "--json")
    assert status == 2 and "no plan to mend" in answer["errors"][0] and "no plan to mend" in err
    _, solved, _ = run("solve", "in.xlsx", "-o", "plan.xlsx", "--json")
    first = min(rows_of("plan.xlsx", "Schedule"), key=lambda row: row["Start (min)"])["Task"]

    def delay(book):
        header, *rows = book["Tasks"].rows
        column = [cell.value for cell in header].index("Not before")
        next(row for row in rows if row[0].value == first)[column].value = 30

    changed("plan.xlsx", delay)
    status, mended, _ = run("replan", "plan.xlsx", "-o", "out.xlsx", "--json", "--seed", 1, "--time-limit", 5)
    assert (status, mended.keys(), mended["moved"], mended["makespan"]) == (0, solved.keys(), 1, 240)
    assert run("check", "out.xlsx")[0] == 0
    said = run("replan", "plan.xlsx", "-o", "out.xlsx")[1]
    assert "1 task moved." in said and "had 1 conflict" in said and f"{first} starts at" in said
    assert "0 tasks moved." in run("replan", "out.xlsx", "-o", "again.xlsx")[1]


def test_solve_check_edit_and_solve_again(run):
    status, first, _ = run("solve", SAMPLES[1].path, "-o", "a.xlsx", "--json")
    assert (
        status == 0
        and first["optimal"]
        and first["lower_bound"] == first["makespan"]
        and first["lateness"] == first["moved"] == 0
    )
    assert max(row["End (min)"] for row in rows_of("a.xlsx", "Schedule")) == first["makespan"]
    assert run("check", "a.xlsx", "--json")[:2] == (
        0,
        {"valid": True, "violations": [], "makespan": first["makespan"], "lateness": 0},
    )
    assert run("solve", "a.xlsx", "-o", "b.xlsx", "--json", "--seed", 9)[1]["moved"] == 0
    assert (
        run("solve", "a.xlsx", "-o", "b.xlsx", "--json", "--fresh", "--algorithm", "ga", "--iterations", 1)[1]["moved"]
        > 100
    )
    changed("a.xlsx", lambda book: book["Schedule"].__setitem__("F100", datetime(2027, 3, 1, 6)))
    status, verdict, _ = run("check", "a.xlsx", "--json")
    assert status == 1 and not verdict["valid"] and verdict["violations"][0]["message"]
    assert run("risk", "a.xlsx")[0] == 1
    assert run("solve", "a.xlsx", "-o", "b.xlsx")[0] == run("check", "b.xlsx")[0] == 0


def test_exit_statuses(run):
    workbook("circle.xlsx", Tasks=[[*HEADER, "After"], ["a", "A", "G", 1, "b"], ["b", "A", "G", 1, "a"]])
    workbook("bare.xlsx", Tasks=[["Aircraft", "Group", "Duration"], ["A", "G", 1]])
    before = Path("bare.xlsx").read_bytes()
    for words, status, said in (
        (("solve", "circle.xlsx", "-o", "o.xlsx"), 1, "row 2, column After"),
        (("solve", "bare.xlsx", "-o", "o.xlsx", "--json"), 2, '--set "Duration unit=hours"'),
        (("solve", "bare.xlsx", "-o", "./bare.xlsx"), 2, "never overwritten"),
        (("solve", "bare.xlsx", "-o", "o.doc"), 2, "ending"),
        (("solve", "bare.xlsx", "-o", "nowhere/o.xlsx"), 2, "no folder"),
        (("solve", "bare.xlsx", "-o", "o.xlsx", "--map", "Colour=A"), 2, "not a field"),
        (("check", "circle.xlsx"), 2, "no plan to check"),
    ):
        result = run(*words)
        assert result[0] == status and said in result[2]
    assert not Path("o.xlsx").exists() and Path("bare.xlsx").read_bytes() == before
    with pytest.raises(SystemExit, match="2"):
        run("solve", "bare.xlsx", "-o", "o.xlsx", "--time-limit", "nan")


@pytest.mark.parametrize(
    ("ending", "magic"),
    [
        ("pdf", b"%PDF"),
        ("png", b"\x89PNG"),
        ("svg", b"<?xml"),
        ("csv", b"\xef\xbb\xbfTask"),
        ("xml", b"<?xml"),
        ("hangar", b'{"format"'),
    ],
)
def test_the_ending_chooses_the_export(run, qapp, ending, magic):
    assert run("solve", SAMPLES[2].path, "-o", f"plan.{ending}")[0] == 0
    assert Path(f"plan.{ending}").read_bytes().startswith(magic)


def test_compare_and_risk_give_the_contracts_keys(run):
    found = run("compare", SAMPLES[2].path, "--trials", 3, "--iterations", 2, "--algorithms", "iba,pso", "--json")[1]
    assert set(found["algorithms"]["iba"]) == {"best", "mean", "sd", "seconds", "values"} and set(
        found["tests"][0]
    ) == {"a", "b", "p"}
    risk = run("risk", SAMPLES[2].path, "--runs", 50, "--seed", 1, "--json")[1]
    assert risk["p50"] <= risk["p80"] <= risk["p95"] and {"p50", "p80", "p95", "on_time"} <= set(
        risk["aircraft"]["Visitor 01"]
    )


def test_samples_leaves_a_changed_file_alone(run):
    assert run("samples", "new/folder")[0] == 0 and len(list(Path("new/folder").glob("*.xlsx"))) == 5
    Path("new/folder/template.xlsx").write_bytes(b"mine")
    assert (
        "left as it is" in run("samples", "new/folder")[2] and Path("new/folder/template.xlsx").read_bytes() == b"mine"
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX terminal")
def test_a_terminal_gets_a_progress_bar_and_ctrl_c_writes_the_best_plan(tmp_path):
    import pty
    import termios

    write_workbook(tmp_path / "in.xlsx", synthetic.hangar(3, 80, 1))
    reader, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 120))
    command = [*PROGRAM, "solve", tmp_path / "in.xlsx", "-o", tmp_path / "out.xlsx", "--time-limit", "600", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"finish after" not in shown:
            shown += os.read(reader, 1000)
        process.send_signal(signal.SIGINT)
        assert json.load(process.stdout)["stop_reason"] == "cancelled"
    os.close(reader)
    assert process.returncode == 0 == main(["check", str(tmp_path / "out.xlsx")])


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can be without a display")
@pytest.mark.parametrize("display", [{}, {"QT_QPA_PLATFORM": "no-such-platform"}])
def test_without_a_display_it_says_what_to_do(display):
    environment = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    result = subprocess.run(PROGRAM, env=environment | display, capture_output=True, text=True, check=False)
    assert result.returncode == 2 and "hangar-planner solve" in result.stderr and "Traceback" not in result.stderr


def test_the_commands_work_without_a_console(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["solve", str(SAMPLES[2].path), "-o", str(tmp_path / "plan.csv")]) == 0


def test_the_set_up_script_installs_the_libraries_that_the_program_asks_for():
    assert LIBRARIES in (DOCS.parent / "resources" / "set-up.sh").read_text(encoding="utf-8")


def test_every_link_in_the_manual_leads_somewhere():
    for page in (DOCS.parent / "README.md", *DOCS.glob("*.md")):
        links = re.findall(r"\]\(([^):]+)\)", page.read_text(encoding="utf-8"))
        assert [link for link in links if not (page.parent / link).exists()] == []


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_manuals_commands_run(run, qapp):
    lines = [line for block in blocks("command-line.md", "sh") for line in block.splitlines()]
    assert len(lines) >= 6 and [run(*shlex.split(line)[1:])[0] for line in lines] == [0] * len(lines)


def test_the_manuals_python_runs(run):
    run("samples", "samples")
    names = {}
    for block in blocks("python.md", "python"):
        exec(block, names)
    assert names["result"].schedule and Path("plan.xlsx").exists()


def test_the_manual_names_every_column_setting_and_public_name():
    import hangar_planner
    from hangar_planner.files import columns
    from hangar_planner.files.reading.options import IMPORT_SETTINGS

    for page, names in {
        "workbook.md": [column.name for table in (*columns.ROW_TABLES, columns.SETTINGS) for column in table.columns],
        "importing.md": [column.name for column in IMPORT_SETTINGS.columns],
        "python.md": hangar_planner.__all__,
    }.items():
        text = (DOCS / page).read_text(encoding="utf-8")
        assert [name for name in names if f"`{name}" not in text] == []


def test_each_question_names_flags_that_settle_it_and_the_account_follows(run):
    sheets = {
        "Tasks": [[*HEADER, "Links", "Cost"], ["a", "A", "G", 60, None, 1.5], ["b", "B", "G", 60, "a", 2]],
        "Shifts": [["Hari", "From", "To"], ["Sat", "08:00", "16:00"]],
        "Holidays": [["Name", "From", "To"], ["Mechanic 7", "2027-03-06", "2027-03-06"]],
    }
    command = ["solve", workbook("theirs.xlsx", **sheets), "-o", "o.xlsx", "--set", "Start=2027-03-01", "--json"]
    status, _, said = run(*command)
    offers = [re.findall(r'--map "[^"]+"', line) for line in said.splitlines()]
    assert status == 2 and len(offers) == 3
    status, result, said = run(*command, *shlex.split(" ".join(flags[-1] for flags in offers)))
    assert (status, result["makespan"]) == (0, 10 * 60) and "--map" not in said
    assert "Not used: Links and Cost." in said and "Sheets not used: Holidays." in said
    assert "--map" not in run("check", "o.xlsx")[2]
    status, result, said = run(*command, *shlex.split(f"{offers[0][0]} {offers[1][0]} {offers[2][-1]}"))
    assert (status, result["makespan"]) == (0, (5 * 24 + 10) * 60) and "Links as After" in said


def test_replanning_a_project_keeps_its_scenarios_and_issues(tmp_path):
    case = problem(task("a"))
    project = Project.of(case, plan(case, a=0)).issued(synthetic.MONDAY)
    project = project.branched(project.scenario)
    save_project(tmp_path / "in.hangar", project)
    assert main(["replan", str(tmp_path / "in.hangar"), "-o", str(tmp_path / "out.hangar")]) == 0
    assert load_project(tmp_path / "out.hangar") == project
