"""What each command does. Results go to standard output; progress, warnings and errors to standard error."""

from __future__ import annotations

import json
import signal
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from tqdm import tqdm

from hangar_planner import log
from hangar_planner.analysis import comparison, risk, risk_words
from hangar_planner.analysis.revision import revision_of
from hangar_planner.analysis.running import Watch
from hangar_planner.cli import BAD_INPUT, DONE, FAULT, NO_PLAN
from hangar_planner.cli.messages import say
from hangar_planner.cli.reading import read_project, read_project_and_plan, with_flags
from hangar_planner.files import exports, project_file
from hangar_planner.files.errors import FileError, Remark
from hangar_planner.files.safe_write import ensure_writable, same_file
from hangar_planner.files.samples import copy_samples
from hangar_planner.model import edits, headlines
from hangar_planner.model.changes import Changes, changes_between
from hangar_planner.model.checker import Violation, check
from hangar_planner.model.deadlines import deadline_words
from hangar_planner.model.issues import issued_schedule
from hangar_planner.model.measures import measure
from hangar_planner.model.pieces import people_of
from hangar_planner.model.problem import Problem
from hangar_planner.model.project import Project
from hangar_planner.model.schedule import Schedule
from hangar_planner.model.wording import count, moment, sooner_or_later, span
from hangar_planner.planning import Cancelled, Progress, Result, replan, solve
from hangar_planner.solver.errors import NoPlanError

_CONFLICTS_SHOWN = 3
_FIRST_PLAN_ITERATIONS = 4_000


class Answer(NamedTuple):
    data: dict[str, Any]
    lines: list[str]
    status: int = DONE


def run(options: Namespace) -> int:
    commands = {
        "solve": _solve,
        "replan": _solve,
        "check": _check,
        "compare": _compare,
        "risk": _risk,
        "samples": _samples,
    }
    try:
        answer = commands[options.command](options)
    except FileError as error:
        answer = _failure([with_flags(remark) for remark in error.findings], BAD_INPUT)
    except NoPlanError as error:
        answer = _failure(list(error.reasons), NO_PLAN)
    except (Cancelled, KeyboardInterrupt):
        answer = _failure(["Stopped before there was a result."], NO_PLAN)
    except Exception as error:
        answer = _failure(
            [f"Something went wrong inside the program: {error}", f"Details are in {log.fault(error)}"], FAULT
        )
    if getattr(options, "json", False):
        print(json.dumps(answer.data))
    elif answer.lines:
        print("\n".join(answer.lines))
    return answer.status


def _failure(reasons: list[str], status: int) -> Answer:
    say(*reasons)
    return Answer({"errors": reasons}, [], status)


@contextmanager
def _watching(what: str) -> Iterator[tuple[Watch, Any]]:
    """A progress bar on a terminal, and Ctrl+C as a request to stop. A second Ctrl+C ends the program."""
    cancel = threading.Event()

    def interrupt(*_: object) -> None:
        cancel.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    in_main_thread = threading.current_thread() is threading.main_thread()
    usual = signal.signal(signal.SIGINT, interrupt) if in_main_thread else None
    try:
        from hangar_planner.solver import warmup

        if warmup.needs_compiling():
            say("Compiling the solver. This takes a minute or so, and only the first time.")
        tqdm.monitor_interval = 0
        with tqdm(
            total=1.0, desc=what, disable=None, leave=False, bar_format="{l_bar}{bar}| {elapsed}{postfix}"
        ) as bar:
            yield Watch(lambda share: bar.update(share - bar.n), cancel), bar
    finally:
        if in_main_thread:
            signal.signal(signal.SIGINT, usual)


def _solve(options: Namespace) -> Answer:
    """And `replan`, which differs only in what it looks for."""
    _prepare_output(options.file, options.output)
    project, written = read_project_and_plan(options)
    problem = project.scenario.problem
    old = project.scenario.schedule
    result = _search(project, options)
    _write(options.output, project.with_plan(problem, result.schedule))

    changes = changes_between(written or result.schedule, result.schedule)
    lines = _summary(problem, result)
    if old:
        lines += _what_changed(problem, old, result.schedule, changes)
    lines.append(f"Searched for {result.seconds:.1f} s, and wrote {options.output}.")
    keys = ("makespan", "lower_bound", "lateness", "optimal", "ground_time", "iterations", "stop_reason")
    data = {key: getattr(result, key) for key in keys}
    data |= {"moved": len(changes.moved), "seconds": round(result.seconds, 3)}
    if problem.people or problem.has_choice_of_group:
        data |= {"to_other_people": len(changes.people), "to_other_groups": len(changes.groups)}
    return Answer(data, lines)


def _prepare_output(source: Path, output: Path) -> None:
    """Raises FileError now for what would else fail only after a long search."""
    if same_file(source, output):
        raise FileError(f"{output.name} is the file being read, which is never overwritten. Choose another name.")
    is_picture = exports.kind_of(output) in exports.PICTURES
    ensure_writable(output)
    if is_picture:
        from hangar_planner.gui.start import prepare_drawing

        prepare_drawing()


def _search(project: Project, options: Namespace) -> Result:
    problem = project.scenario.problem
    old = project.scenario.schedule
    if options.command == "replan" and old is None:
        raise FileError([Remark("There is no plan to mend. Solve the file first.", "Schedule")])
    if options.fresh:
        search = partial(solve, problem, initial=edits.recorded_part(problem, old))
    elif options.command == "replan" and old is not None:
        search = partial(replan, problem, old, issued=issued_schedule(project.issues.last, problem))
    else:
        search = partial(solve, problem, initial=old)
    with _watching("Solving") as (watch, bar):

        def show(progress: Progress) -> None:
            late = f", lateness {span(round(progress.lateness))}" if progress.lateness else ""
            bar.set_postfix_str(f"finish after {span(progress.makespan)}{late}", refresh=False)
            watch.on_progress(progress.fraction)

        return search(
            algorithm=options.algorithm,
            time_limit=options.time_limit,
            iterations=options.iterations,
            seed=options.seed,
            workers=options.workers,
            on_progress=show,
            cancel=watch.cancel,
        )


def _summary(problem: Problem, result: Result) -> list[str]:
    measures = measure(problem, result.schedule)
    lines = [f"{headlines.finish(problem, measures)} ({result.makespan} minutes from the start)."]
    if punctuality := headlines.punctuality(problem, measures):
        lines.append(f"{punctuality}.")
    lines += [f"  {visit.aircraft} is {headlines.margin(visit)}." for visit in measures.visits if visit.late]
    lines.append(f"{headlines.quality(problem, measures, result.lower_bound, result.lateness_bound, result.optimal)}.")
    if missed := deadline_words(problem, result.schedule):
        lines.append(f"{missed}.")
    return lines + _people_and_pieces(problem, result.schedule)


def _people_and_pieces(problem: Problem, schedule: Schedule) -> list[str]:
    """Nothing for a plan in which nobody is named."""
    pieces = [piece for slot in schedule.slots.values() for piece in slot.pieces if piece.people]
    if not pieces:
        return []
    at_work = len(people_of(pieces))
    return [f"Work for {at_work:,} of {count(len(problem.people), 'person')}, in {count(len(pieces), 'piece')}."]


def _write(path: Path, project: Project) -> None:
    """A project keeps its other scenarios and its issues. Any other file says which revision it is, if there is one."""
    kind = exports.kind_of(path)
    if kind == project_file.ENDING:
        project_file.save_project(path, project)
        return
    revision = revision_of(project)
    if kind in exports.PICTURES:
        from hangar_planner.gui.printing.pictures import write_picture

        write_picture(path, project.scenario, revision=revision)
    else:
        exports.write_data(path, project.scenario, revision=str(revision) if project.issues else "")
        if left_out := exports.what_is_left_out(path, project.scenario.problem):
            say(f"Warning: {left_out}")


def _what_changed(problem: Problem, old: Schedule, new: Schedule, changes: Changes) -> list[str]:
    """With the rules that the file's plan broke, since a move that was typed into it may be what has been undone."""
    lines = [f"{changes}."]
    if added := new.slots.keys() - old.slots.keys():
        lines.append(f"{count(len(added), 'new task')} planned.")
    else:
        lines += _comparison(problem, old, new)
    if conflicts := [violation for violation in check(problem, old) if violation.rule != "missing"]:
        lines.append(
            f"The file's plan had {count(len(conflicts), 'conflict')}. To hold a task, give it a Pinned start."
        )
        lines += [f"  {violation}" for violation in conflicts[:_CONFLICTS_SHOWN]]
        if len(conflicts) > _CONFLICTS_SHOWN:
            lines.append("  The command check lists them all.")
    return lines


def _comparison(problem: Problem, old: Schedule, new: Schedule) -> list[str]:
    """Of the end and the lateness, where they differ."""
    before, after = measure(problem, old), measure(problem, new)
    lines = []
    if after.makespan != before.makespan:
        difference = sooner_or_later(after.makespan - before.makespan)
        lines.append(f"It ends {difference} than the file's plan ({moment(problem.settings, before.makespan)}).")
    if after.lateness != before.lateness:
        lines.append(f"Lateness goes from {span(round(before.lateness))} to {span(round(after.lateness))}.")
    return lines


def _check(options: Namespace) -> Answer:
    project, written = read_project_and_plan(options)
    scenario = project.scenario
    if scenario.schedule is None or written is None:
        raise FileError([Remark("There is no plan to check. Solve the file first.", "Schedule")])
    violations = check(scenario.problem, scenario.schedule)
    measures = measure(scenario.problem, scenario.schedule)
    for name, slot in written.slots.items():
        if slot.group != scenario.schedule.slots[name].group:  # reading gave the task back to its own group
            message = f"{name} is given to {slot.group}, but there is no such group."
            violations += (Violation("group", message, (name,), slot.start),)
    data = {
        "valid": not violations,
        "violations": [
            {"rule": v.rule, "message": v.message, "tasks": list(v.tasks), "minute": v.minute} for v in violations
        ],
        "makespan": measures.makespan,
        "lateness": measures.lateness,
    }
    if violations:
        return Answer(data, [f"The plan has {count(len(violations), 'conflict')}:", *map(str, violations)], NO_PLAN)
    return Answer(data, [f"The plan keeps every rule. {headlines.finish(scenario.problem, measures)}."])


def _compare(options: Namespace) -> Answer:
    problem = read_project(options).scenario.problem
    with _watching("Comparing") as (watch, _):
        found = comparison.compare(problem, options.algorithms, options.trials, options.iterations, watch=watch)
    data = {
        "measure": found.measure,
        "algorithms": {
            name: {"best": t.best, "mean": t.mean, "sd": t.sd, "seconds": t.seconds, "values": list(t.values)}
            for name, t in found.searches.items()
        },
        "tests": [{"a": a, "b": b, "p": p} for a, b, p in found.tests],
    }
    lines = [f"{found.measure.capitalize()} in minutes, over {count(options.trials, 'trial')}"]
    lines.append(f"{'':6}{'best':>10}{'mean':>10}{'sd':>10}{'seconds':>10}")
    lines += [f"{n:6}{t.best:10.0f}{t.mean:10.1f}{t.sd:10.1f}{t.seconds:10.2f}" for n, t in found.searches.items()]
    return Answer(data, lines + [f"{a} against {b}: p = {p:.2g}" for a, b, p in found.tests])


def _risk(options: Namespace) -> Answer:
    scenario = read_project(options).scenario
    problem = scenario.problem
    schedule = scenario.schedule
    if schedule is not None and (violations := check(problem, schedule)):
        raise NoPlanError(
            ["The plan breaks a rule, so it cannot be simulated. Solve it again first.", *map(str, violations)]
        )
    with _watching("Simulating") as (watch, _):
        if schedule is None:
            say("Warning: The file has no Schedule, so a plan is made first.")
            schedule = solve(
                problem, iterations=_FIRST_PLAN_ITERATIONS, seed=options.seed, workers=1, cancel=watch.cancel
            ).schedule
        found = risk.simulate(
            problem,
            schedule,
            runs=options.runs,
            seed=options.seed,
            spread=options.spread,
            findings=options.findings,
            watch=watch,
        )

    def figures(outlook: risk.Outlook) -> dict[str, Any]:
        return {"planned": outlook.planned} | {f"p{percent}": outlook.percentile(percent) for percent in (50, 80, 95)}

    def line(name: str, outlook: risk.Outlook) -> str:
        dates = ", ".join(
            f"{key.title()} {moment(problem.settings, minute)}" for key, minute in figures(outlook).items()
        )
        return f"{name}: {dates}" + ("" if outlook.due is None else f"; on time in {outlook.on_time:.0%} of runs")

    aircraft = {name: figures(outlook) | {"on_time": outlook.on_time} for name, outlook in found.aircraft.items()}
    lines = [line("All finished", found.finish)]
    for name, outlook in found.aircraft.items():
        why = [risk_words.promise(problem, name, outlook), *risk_words.causes(problem, schedule, found, outlook)]
        lines += [line(name, outlook), *(f"  {sentence}" for sentence in why)]
    if caveat := risk_words.caveat(found):
        say(f"Warning: {caveat}")
    return Answer(figures(found.finish) | {"aircraft": aircraft}, lines)


def _samples(options: Namespace) -> Answer:
    copied = copy_samples(options.folder)
    say(*(f"Warning: {path} has been changed, so it was left as it is." for path, done in copied.items() if not done))
    return Answer({}, [str(path) for path, done in copied.items() if done])
