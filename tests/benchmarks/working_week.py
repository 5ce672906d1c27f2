"""Between clock minutes and working minutes, for a hangar in which all groups work the same hours every week."""

from ortools.sat.python.cp_model import Domain

from hangar_planner.model.problem import WEEK
from hangar_planner.model.roster import Roster
from hangar_planner.model.steps import stretches_where


class WorkingWeek:
    """Working minutes are numbered from 0 at the plan's start. No variable goes beyond a `horizon` of them."""

    def __init__(self, problem):
        self._roster = Roster(problem)
        self._group = problem.groups[0].name
        self._stretches = self._stretches_until(WEEK)
        self.minutes = self.worked_by(WEEK)

    def _stretches_until(self, last):
        duty = self._roster.on_duty(self._group, 0, last)
        return stretches_where(duty.times, duty.levels > 0)

    def worked_by(self, moment):
        """The number of the first working minute at or after a moment."""
        weeks, rest = divmod(moment, WEEK)
        return sum(weeks * (end - start) + max(0, min(end, rest) - start) for start, end in self._stretches)

    def clock(self, model, minute, horizon):
        """An expression for the moment at which a working minute begins."""
        weeks, rest = self._split(model, minute, horizon)
        moment = weeks * WEEK + rest
        last_end = 0
        for start, end in self._stretches:
            reached = model.new_bool_var("")
            model.add(rest >= self.worked_by(start)).only_enforce_if(reached)
            model.add(rest < self.worked_by(start)).only_enforce_if(~reached)
            moment += (start - last_end) * reached
            last_end = end
        return moment

    def keep_in_one_piece(self, model, start, lengths, horizon):
        """No pause falls in a task. `lengths` holds (minutes, whether it is chosen) for each size of crew."""
        _, rest = self._split(model, start, horizon)
        stretches = self._stretches_until(2 * WEEK)  # the last stretch of a week may run on into the next
        for minutes, chosen in lengths:
            starts = [[self.worked_by(a), self.worked_by(b) - minutes] for a, b in stretches if b - a >= minutes]
            model.add_linear_expression_in_domain(rest, Domain.from_intervals(starts)).only_enforce_if(chosen)

    def _split(self, model, minute, horizon):
        weeks = model.new_int_var(0, horizon // self.minutes, "")
        rest = model.new_int_var(0, self.minutes - 1, "")
        model.add(minute == weeks * self.minutes + rest)
        return weeks, rest
