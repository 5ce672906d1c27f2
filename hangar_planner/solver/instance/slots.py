"""Between a task's slot in a schedule, and its node's pieces in a solution."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from hangar_planner.model.pieces import between, joined, own_crews, parts_of, people_of
from hangar_planner.model.problem import Problem, Task
from hangar_planner.model.schedule import Piece, Slot
from hangar_planner.solver.instance.duties import Duties, crews_needed
from hangar_planner.solver.instance.history import History
from hangar_planner.solver.instance.instance import Instance
from hangar_planner.solver.instance.people import People
from hangar_planner.solver.instance.solution import PIECE_END, PIECE_MODE, PIECE_START, PIECE_TEAM, Solution
from hangar_planner.solver.instance.teams import NOBODY
from hangar_planner.solver.jit.arrays import NEVER


class Slots:
    """For the nodes that are planned in pieces, or have a choice of group."""

    def __init__(
        self,
        problem: Problem,
        tasks: Sequence[Task],
        instance: Instance,
        history: History,
        people: People,
        duties: Duties,
    ) -> None:
        self._problem = problem
        self._tasks = tasks
        self._history = history
        self._people = people
        self._duties = duties
        self._piece_at: list[int] = instance.piece_at.tolist()
        self._mode_at: list[int] = instance.mode_at.tolist()
        self._crews: list[int] = instance.crews.tolist()
        self._staffing: list[int] = instance.staffing.tolist()
        self._group = [problem.groups[number].name for number in instance.group[: self._mode_at[len(tasks)]].tolist()]
        self._in_pieces: list[int] = instance.in_pieces.tolist()
        self._teams = cache(self._team)

    def _team(self, staffing: int, people: tuple[int, ...]) -> dict[str, tuple[str, ...]]:
        """Who of these works for which group. Nobody for a piece that found no people."""
        if staffing == NOBODY:
            return {}
        names, roles = self._people.names_in(people), self._people.staffings[staffing].roles
        if len(roles) == 1:
            return {roles[0][0]: tuple(names)}
        return self._people.best_team(self._people.staffings[staffing], names) or {}

    def slot(self, solution: Solution, node: int) -> Slot:
        task, mode = self._tasks[node], int(solution.mode[node])
        start, end = int(solution.start[node]), int(solution.end[node])
        group = None if self._group[mode] == self._problem.task_by_id[task.id].group else self._group[mode]
        first = self._piece_at[node]
        rows = solution.pieces[first : first + solution.piece_count[node] * self._in_pieces[node]].tolist()
        modes = {row[PIECE_MODE] for row in rows} or {mode}
        crews = self._crews[max(modes)]
        rest = self._history.rests.get(task.id)
        if self._staffing[mode] == NOBODY and len(modes) == 1 and not solution.breaks[node] and rest is None:
            return Slot(start, end, crews).with_details(group=group)
        task = task.done_by(self._group[mode])
        pieces = []
        for row in rows:
            teams = self._teams(self._staffing[row[PIECE_MODE]], tuple(row[PIECE_TEAM:]))
            for name, amount in crews_needed(task, self._crews[row[PIECE_MODE]]).items():
                pieces.append(Piece(name, row[PIECE_START], row[PIECE_END], amount, teams.get(name, ())))
        if rest is not None:
            assert task.actual_start is not None
            start = task.actual_start
            if task.duration is None:
                crews = max([crews, *(own_crews(task, part) for part in parts_of(rest.past))])
            pieces += rest.past
        return Slot(start, end, crews).with_details(group=group, pieces=joined(pieces) if len(pieces) > 1 else pieces)

    def store(self, slot: Slot, solution: Solution, node: int) -> None:
        """Puts the slot into the solution as it stands. Pieces that no mode of the node could make are left out."""
        task = self._tasks[node]
        group = slot.group or self._problem.task_by_id[task.id].group
        every = range(self._mode_at[node], self._mode_at[node + 1])
        modes = {self._crews[mode]: mode for mode in every if self._group[mode] == group}
        if not modes:
            return
        solution.mode[node] = modes[min(max(slot.crews, min(modes)), max(modes))]
        if not self._in_pieces[node]:
            return
        task = task.done_by(self._group[solution.mode[node]])
        pieces = list(slot.pieces) or self._unsplit(task, slot)
        if task.id in self._history.rests:
            assert task.not_before is not None
            pieces = between(pieces, task.not_before, NEVER)
            solution.start[node] = pieces[0].start if pieces else task.not_before
        solution.team[node] = self._people.as_set(people_of(pieces))
        rows = []
        for part in parts_of(pieces):
            crews = own_crews(task, part)
            if crews not in modes or not self._is_whole(task, crews, part.pieces):
                return
            rows.append([part.start, part.end, modes[crews], *self._people.as_set(part.people)])
        first = self._piece_at[node]
        if not task.is_recorded and modes.get(slot.crews) != max((row[PIECE_MODE] for row in rows), default=None):
            return
        if 0 < len(rows) <= self._piece_at[node + 1] - first and rows[0][PIECE_START] == solution.start[node]:
            solution.pieces[first : first + len(rows)] = rows
            solution.piece_count[node] = len(rows)
            solution.mode[node] = max(row[PIECE_MODE] for row in rows)

    def _unsplit(self, task: Task, slot: Slot) -> list[Piece]:
        needs = crews_needed(task, slot.crews)
        stretches = self._duties.windows(needs).clip(slot.start, max(slot.start, slot.end))
        stretches = stretches[stretches[:, 0] < stretches[:, 1]].tolist()
        return [Piece(group, start, end, amount) for start, end in stretches for group, amount in needs.items()]

    def _is_whole(self, task: Task, crews: int, pieces: Sequence[Piece]) -> bool:
        """Whether there is a piece for each group that it needs, with as many members as crews if it has any."""
        needs, persons = crews_needed(task, crews), self._problem.person_by_name
        return len(pieces) == len(needs) and all(
            needs.get(piece.group) == piece.crews
            and len(piece.people) == piece.crews * (piece.group in self._problem.members)
            and all(name in persons and piece.group in persons[name].groups for name in piece.people)
            for piece in pieces
        )
