"""Risk says why a date is later than the plan's, and plays the floor no more rigidly than it works."""

from hangar_planner import Aircraft, Link, Shift
from hangar_planner.analysis import risk_words
from hangar_planner.analysis.risk import simulate
from hangar_planner.model import edits
from hangar_planner.model.problem import DAY, HOUR
from tests.helpers import DAY_SHIFT, plan, problem, task


def told(case, schedule, name="A", **more):
    risk = simulate(case, schedule, runs=400, **more)
    outlook = risk.aircraft[name]
    return risk, " ".join([risk_words.promise(case, name, outlook), *risk_words.causes(case, schedule, risk, outlook)])


def test_a_date_that_hangs_on_a_shifts_end_says_so():
    case = problem(task("a", 420), task("b", 60, after=("a",), description="Release"), shifts=[DAY_SHIFT])
    risk, text = told(case, plan(case, a=8 * HOUR, b=15 * HOUR), spread=2)
    assert risk.aircraft["A"].percentile(80) > DAY
    assert text.startswith("A can be promised for Tue 2 Mar 08:0")
    assert "Release (b) is planned to end just as its crews go off duty at Mon 1 Mar 16:00" in text
    assert "costs about 16 h" in text and "order" not in text


def test_a_date_that_hangs_on_the_order_says_so():
    """With a minute's delay, b no longer fits in before its group is down to the one crew that c holds."""
    shifts = [Shift(group="G", start=0, end=0, crews=1), Shift(group="G", start=0, end=4 * HOUR, crews=1)]
    tasks = task("a", 120, group="H"), task("b", 120, after=("a",)), task("c", 600, aircraft="B")
    case = problem(*tasks, shifts=shifts)
    _, text = told(case, plan(case, a=0, b=120, c=0), spread=2)
    assert "It hangs on the order of work. b fits closely" in text and "shift's end" not in text


def test_a_date_with_room_to_spare_needs_no_excuse():
    case = problem(task("a"), shifts=[DAY_SHIFT])
    assert told(case, plan(case, a=8 * HOUR))[1].endswith("80 of 100 runs were done by then.")


def test_findings_are_named_as_the_cause():
    case = problem(*(task(f"t{k}", 600) for k in range(10)))
    assert "Findings add 30%" in told(case, plan(case, **{f"t{k}": 600 * k for k in range(10)}), findings=30)[1]


def test_a_free_crew_does_not_wait_for_a_card_that_is_late():
    """The inspector's first card waits for work that overruns by hours. The second fits in meanwhile."""
    tasks = task("a", 60, group="H", pessimistic=1200), task("b", after=("a",)), task("c", aircraft="B", not_before=60)
    case = problem(*tasks)
    risk = simulate(case, plan(case, a=0, b=60, c=120), runs=200, spread=0)
    assert risk.aircraft["B"].percentile(80) == 120 < risk.aircraft["A"].percentile(20)


def test_crews_take_any_ready_card_where_that_does_better():
    """Kept in order, the crew stands idle for a card that is a little late, although a long one is ready."""
    first = task("a", 60, group="H", optimistic=60, pessimistic=300), task("b", 10, after=("a",))
    others = [task(f"c{k}", 300, aircraft=f"B{k}", not_before=60) for k in range(6)]
    case = problem(*first, *others, aircraft=[Aircraft(name="A")])
    risk = simulate(case, plan(case, a=0, b=60, **{f"c{k}": 70 + 300 * k for k in range(6)}), runs=200, spread=0)
    assert risk.any_ready_card and risk.finish.percentile(95) == 1870


def test_the_deciding_tasks_follow_a_link_to_a_tasks_end():
    signing = task("sign", group="H", links=(Link("long", "FF"),))
    case = problem(task("early", group="H"), task("long", 600), signing, parallel=True)
    outlook = simulate(case, plan(case, early=0, long=0, sign=540), runs=50).aircraft["A"]
    assert outlook.deciders == (("long", 1.0), ("sign", 1.0))


def test_a_description_of_several_lines_does_not_break_the_sentence():
    case = problem(task("a", 480, description="Open up\n\nand   close"), shifts=[DAY_SHIFT])
    assert "Open up and close (a) is planned" in told(case, plan(case, a=8 * HOUR))[1]


def test_reserve_is_named_as_a_cause_and_as_the_source_of_findings():
    case = problem(task("a", 480), aircraft=[Aircraft(name="A", findings=50)], plan_for_findings=True)
    assert "Its 4 man-hours of reserve" in told(case, plan(case, a=0, **{"Reserve A G 1": 480}), spread=0)[1]
    assert risk_words.source_of_findings(case) == "Findings vary around the plan's reserve."
    without = edits.with_settings(case, plan_for_findings=False)
    assert risk_words.source_of_findings(without) == "Findings are added as in the tables."
    assert risk_words.source_of_findings(problem(task("a"))) is None
