"""Choosing the people for one piece of work.

A set of people is a row of words, with a bit for each. Those who can fill the seats form a transversal matroid, so
taking them greedily, best first, and reseating along augmenting paths gives the best team (Edmonds 1971). Holders of
the licences are found by backtracking.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from hangar_planner.solver.jit.arrays import Floats, Ints, fill, filled, lowest_bit
from hangar_planner.solver.jit.compiling import inlined, kernel
from hangar_planner.solver.jit.structs import Struct

WORD = 31
"""People in a word, which is a positive 32-bit integer. A task can have as many groups, and as many licences."""
NOBODY = -1
"""In place of a staffing: the mode names no people."""


@dataclass(frozen=True, eq=False)
class Staff(Struct):
    """A staffing is what a mode asks of its people. Each of its groups of people is a role, with some seats."""

    words: int
    scarcity: Floats
    """For each person: how much other work may need them, below 1."""
    # For each staffing
    size: Ints
    role_at: Ints
    all_licences: Ints
    """A bit for each licence that it needs."""
    eligible: Ints
    required: Ints
    # For each staffing and person
    roles: Ints
    licences: Ints
    # For each role
    seats: Ints


@dataclass(frozen=True, eq=False)
class Picker(Struct):
    """One thread's working space. The caller lists the candidates, and says who is `required`."""

    candidates: Ints
    score: Floats
    count: Ints
    required: Ints
    team: Ints
    """The result, as a set."""
    # For each seat taken
    seated: Ints
    role_of: Ints
    chosen: Ints
    next_try: Ints
    # For each role
    taken: Ints
    mover: Ints


def people_in(words: Iterable[int]) -> list[int]:
    """The numbers of those in a set."""
    people = []
    for word, rest in enumerate(words):
        while rest:
            people.append(word * WORD + (rest & -rest).bit_length() - 1)
            rest &= rest - 1
    return people


def new_picker(staff: Staff) -> Picker:
    people = len(staff.scarcity)
    seats = int(staff.size.max(initial=0)) + 1
    return Picker(
        candidates=filled(people),
        score=np.zeros(people),
        count=filled(1),
        required=filled(staff.words),
        team=filled(staff.words),
        seated=filled(seats),
        role_of=filled(seats),
        chosen=filled(seats),
        next_try=filled(seats),
        taken=filled(WORD),
        mover=filled(WORD),
    )


@inlined
def add_candidate(picker: Picker, person: int, score: float) -> None:
    """They stay in order, the lowest score first."""
    place = picker.count[0]
    picker.count[0] += 1
    while place > 0 and picker.score[place - 1] > score:
        picker.score[place] = picker.score[place - 1]
        picker.candidates[place] = picker.candidates[place - 1]
        place -= 1
    picker.score[place] = score
    picker.candidates[place] = person


@inlined
def _seat(staff: Staff, picker: Picker, staffing: int, person: int, seated: int) -> bool:
    """Finds the person a seat beside so many others, who may change roles for it."""
    first = staff.role_at[staffing]
    reached = waiting = int(staff.roles[staffing, person])
    picker.seated[seated] = person
    fresh, mover = reached, seated
    role = k = -1
    while True:
        while fresh:
            target = lowest_bit(fresh)
            fresh &= fresh - 1
            picker.mover[target] = mover
            if picker.taken[target] < staff.seats[first + target]:
                picker.taken[target] += 1
                while mover != seated:
                    left = picker.role_of[mover]
                    picker.role_of[mover] = target
                    target = left
                    mover = picker.mover[target]
                picker.role_of[seated] = target
                return True
        # On to the next person who sits in a role that has been reached.
        k += 1
        if role < 0 or k >= seated:
            if not waiting:
                return False
            role = lowest_bit(waiting)
            waiting &= waiting - 1
            k = 0
        if k < seated and picker.role_of[k] == role:
            mover = k
            fresh = staff.roles[staffing, picker.seated[k]] & ~reached
            reached |= fresh
            waiting |= fresh


@kernel
def _fill_seats(staff: Staff, picker: Picker, staffing: int, chosen: int) -> int:
    """Seats the first so many of the chosen, and then the best of the rest. Returns the licences held, or -1."""
    for role in range(staff.role_at[staffing + 1] - staff.role_at[staffing]):
        picker.taken[role] = 0
    fill(picker.team, 0)
    seated = held = 0
    for k in range(chosen + picker.count[0]):
        person = picker.chosen[k] if k < chosen else picker.candidates[k - chosen]
        word, bit = divmod(person, WORD)
        if picker.team[word] >> bit & 1:
            continue
        if _seat(staff, picker, staffing, person, seated):
            picker.team[word] |= 1 << bit
            held |= staff.licences[staffing, person]
            seated += 1
            if seated == staff.size[staffing]:
                return int(held)
        elif k < chosen:
            break
    return -1


@inlined
def _next_holder(staff: Staff, picker: Picker, staffing: int, licence: int, first: int) -> int:
    """The first candidate from this place on who holds it, and is not just like a better one. Or their count."""
    for k in range(first, picker.count[0]):
        person = picker.candidates[k]
        if not staff.licences[staffing, person] >> licence & 1:
            continue
        is_worth_trying = True
        for other in picker.candidates[:k]:
            is_worth_trying &= (
                staff.licences[staffing, other] != staff.licences[staffing, person]
                or staff.roles[staffing, other] != staff.roles[staffing, person]
            )
        if is_worth_trying:
            return k
    return int(picker.count[0])


@kernel
def choose_team(staff: Staff, picker: Picker, staffing: int) -> bool:
    """Sets `team` to the best of the candidates who can staff it together, with all the required. False if none can."""
    size, wanted = staff.size[staffing], staff.all_licences[staffing]
    if picker.count[0] < size or size == 0:
        return False
    chosen = missing = 0
    for word in range(staff.words):
        people = picker.required[word]
        while people:
            missing += 1
            people &= people - 1
    if missing > size:
        return False
    for person in picker.candidates[: picker.count[0]]:
        if missing and picker.required[person // WORD] >> (person % WORD) & 1:
            picker.chosen[chosen] = person
            chosen += 1
    held = _fill_seats(staff, picker, staffing, chosen) if chosen == missing else -1
    if held < 0 or held == wanted:
        return bool(held == wanted)
    picker.next_try[chosen] = 0
    while chosen >= missing:
        lacking = int(wanted)
        for person in picker.chosen[:chosen]:
            lacking &= ~staff.licences[staffing, person]
        k = picker.count[0]
        if not lacking:
            if _fill_seats(staff, picker, staffing, chosen) >= 0:
                return True
        elif chosen < size:
            k = _next_holder(staff, picker, staffing, lowest_bit(lacking), picker.next_try[chosen])
        if k < picker.count[0]:
            picker.chosen[chosen] = picker.candidates[k]
            picker.next_try[chosen] = k + 1
            chosen += 1
            picker.next_try[chosen] = 0
        else:
            chosen -= 1
    return False


@kernel
def can_staff(staff: Staff, picker: Picker, staffing: int, people: Ints) -> bool:
    """Whether some of this set of people could. If so, `team` holds those who are the least scarce."""
    picker.count[0] = 0
    for word in range(staff.words):
        picker.required[word] = staff.required[staffing, word]
        rest = people[word] & staff.eligible[staffing, word]
        while rest:
            person = word * WORD + lowest_bit(rest)
            rest &= rest - 1
            add_candidate(picker, person, staff.scarcity[person])
    return choose_team(staff, picker, staffing)
