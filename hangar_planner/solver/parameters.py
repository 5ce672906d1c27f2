"""The numbers that steer `auto` and `replan`, each with its reason.

Times called "typical" are multiples of the instance's mean task length, so that they suit a clinic as well as a heavy
check. Work is counted in placements: one look for room for one task, which takes about half a microsecond.
"""

from __future__ import annotations

from dataclasses import dataclass

ITERATION_SECONDS = 0.0005
"""About how long the work that counts as one iteration of `auto` takes. An estimate, so that runs can repeat."""
PLACEMENTS_AN_ITERATION = 1_000
SLICE = 8
"""Iterations that a search does before it looks up. Short enough to stop at once, long enough to hide Python."""


@dataclass(frozen=True)
class Pieces:
    """For tasks that need people or may split."""

    price: float = 0.25
    """Typical. A task is split or handed over only if each such break lets it end this much sooner."""
    least_to_split: float = 1.0
    """Typical. Looking for breaks in shorter tasks costs the search more time than they save."""
    free_up_to_tasks: int = 30
    """In so small an instance any gain may decide the dates. Needless breaks are taken out at the end."""
    roomy_up_to_nodes: int = 5_000
    """Above this, a task has room for only a break or two. A search keeps dozens of solutions, each with that room."""
    naming_work: float = 3.0
    splitting_work: float = 0.3
    """The further placements that naming people, and trying to split, cost for a task. Measured."""

    # Annealing
    break_cost: float = 0.3
    """Typical. A solution with many breaks falls apart when it is decoded again, so only useful ones should stay."""
    splitting_share: float = 0.2
    least_split_share: float = 0.05
    """In the one share of the passes, from the other share up to all of the unsplit tasks look for splits."""
    team_memory: float = 0.9
    """The chance that a task is offered its people again in the next pass, if it is small or cannot be handed over.

    Elsewhere they are chosen afresh, which keeps them on one aircraft.
    """
    restaffing_share: float = 0.3
    """Of the moves, where teams are remembered: those that change who is wished for."""

    # Splitting a finished solution
    split_from: float = 0.85
    """The share of the search after which it begins. Most of its gain comes in the first hundred rounds."""
    last_price: float = 0.1
    """Typical. Many small gains add up there, and the breaks that did not help are taken out again."""
    tidying_work: int = 20_000
    """Tasks times tries, for tidying that needs the whole solution decoded again. Some hundredths of a second."""
    exchanging_work: int = 200_000
    """The same for exchanging two people's work, of which a try takes far less."""
    closing_up_work: int = 100_000
    """Placements for starting tasks sooner at the very end. A few passes do, so only the largest plans use it up."""


@dataclass(frozen=True)
class Annealing:
    """Of a whole small instance."""

    temperature: float = 0.02
    """Typical, at the start. Justification finds many equally good neighbours, so little heat is needed."""
    temperature_with_due_dates: float = 0.3
    """Lateness moves in larger steps, such as a night."""
    lateness_weight: float = 3.0
    """Against a minute of makespan. The incumbent keeps the strict order; the search does better with a blend."""
    third_weight: float = 0.02
    """Enough to break ties by the third objective."""
    plain_rounds: int = 2
    """Justification alone gives most of its gain in the first rounds."""
    look_every: float = 0.05
    """The share of the search after which it goes on from the incumbent, if that is better than its own best."""
    overtaking_up_to_tasks: int = 40
    """Placing tasks before their predecessors takes more passes the more tasks there are, and then no longer pays."""


@dataclass(frozen=True)
class LargeSearch:
    from_tasks: int = 200
    """Above this, a change in one place is drowned by its side effects elsewhere, so blocks are annealed apart."""
    from_tasks_with_due_dates: int = 40
    """Who goes first matters so much for lateness that racing pays on smaller instances too."""

    # The energy of a solution
    lateness_weight: float = 1.5
    """Of lateness by the clock, which is flat with night-long cliffs."""
    working_lateness_weight: float = 0.55
    """Of lateness in working time, which has a slope."""
    gate_weight: float = 0.45
    """Of the mean time of an aircraft's gates: an hour saved in one phase may only show once the next is mended."""
    margin: float = 0.75
    """Typical. An aircraft that is only just on time still counts as a little late, so that it stays on time."""
    softness: float = 0.45
    """Typical. Tasks that end this close to the last count too, so that it pays to move one of several."""
    least_urgency: float = 0.2
    """An aircraft with time to spare still frees its crews and bay by ending sooner."""
    spare_weight: float = 0.05
    """Of each completion, for the same reason."""
    bottleneck_weight: float = 1.0
    block_bottleneck_weight: float = 2.0
    """Of having the busiest groups' work done a minute sooner, since that frees them for the aircraft that follow."""
    bottleneck_sharpness: float = 4.0
    """The power of a group's load, against the busiest's, that is its price. A group with time to spare has none."""
    crew_cost: float = 0.025
    """Typical, for each crew beyond a task's fewest. Many crews must all be free at once, so few pack better."""
    least_guidance: float = 0.1
    guidance_until: float = 0.7
    """Bottlenecks and crews fade to the one share by the other of the search, or they would cost the last minutes."""
    first_temperature: float = 0.5
    last_temperature: float = 0.04
    """Typical. More heat mostly undoes the packing; other orders come from entries and challengers."""

    # Annealing one block
    whole_share: float = 0.4
    """Of the work, for annealing the whole scope. Only that can trade one aircraft against another."""
    ahead_share: float = 0.3
    """Of the blocks, those planned ahead of other aircraft. That gains more at a time, but is seldom accepted."""
    onward_share: float = 0.3
    """Of the blocks, those followed by the rest of their aircraft, whose order was tuned for other hours."""
    block_rounds: float = 500.0
    """Rounds times the root of the block's size: small blocks are cheap, and large ones need more than their share."""
    block_temperature: float = 0.08
    block_softness: float = 0.23
    """Typical. One block's end is a finer matter than the whole plan's."""
    head_start: float = 8.0
    """Typical. How far a block that goes ahead is moved up the list, give or take a factor of three."""
    justifications: int = 3
    """After going ahead, so that the others are judged when they have closed up."""
    promise_kept: float = 0.7
    least_promise: float = 0.15
    """A block's chance of being picked falls by the one factor when it brings nothing, down to the other."""

    # Racing
    alone_share: float = 0.2
    """Of the work at most, for each pass over the aircraft alone."""
    alone_effort: float = 5.0
    """Times the usual rounds, since every entry builds on those plans."""
    first_alone: float = 0.3
    """Of that effort, for the pass that only finds out which aircraft need it."""
    openings: int = 10
    """Rough solutions that are drawn for each entry, of which it starts from the best."""
    trial_rounds: int = 200
    """In justifications of the whole scope. Before that, good orders do not stand out."""
    most_entries: int = 12
    """With more time, trials get longer rather than more."""
    entries_until: float = 0.45
    """The share of the search for entries from scratch."""
    final_from: float = 0.7
    """The share after which a challenger could no longer catch up."""
    leader_share: float = 0.7
    """Of a trial, for the leader between two challengers."""
    look_every: float = 40.0
    """Iterations after which the leader is compared with what other workers have found."""


@dataclass(frozen=True)
class Rolling:
    """For a rolling horizon."""

    least_aircraft: int = 3
    """In a window: one that is settled in a step, and those that it hands its crews and bay to."""
    widens_every: int = 15
    widened_aircraft: int = 6
    """One more for every so many in the row, up to the other. A long row has no time to set up many windows."""
    least_tasks: int = 150
    least_tasks_without_due_dates: int = 1_500
    """In a window. Without due dates only the last aircraft count, so windows serve just to keep decoding quick."""
    from_windows: float = 1.5
    """A shorter instance is better searched whole."""
    most_backlog: float = 0.6
    backlog_from_windows: float = 2.5
    """So is a row of more than so many windows whose mean lateness is above this share of a stay."""
    opening_share: float = 0.08
    least_opening_rounds: int = 100
    most_opening_rounds: int = 1_000
    """A short race of the whole gives a fair plan at once, if it can have so many justifications."""
    first_rounds: int = 1_200
    """Justifications for each window in the first sweep, unless that is the only one."""
    tells_others_at: float = 0.95
    """The share of a window's turn at which a worker shows its solution, so that all have it when they move on."""
    until: float = 0.96
    """The share of the search for the sweeps. The rest mends the seams."""


@dataclass(frozen=True)
class ShopSearch:
    """For dispatching and tabu search."""

    pool_size: int = 10
    """Good and different solutions that tabu search blends."""
    patience: int = 1_500
    """Tabu steps without a gain before it starts from another blend."""
    pool_distance: float = 0.2
    """Typical, at the start. Solutions whose starts differ less on average count as one."""
    blend: tuple[float, float] = (0.3, 0.7)
    """The least and most of one parent. Nearer to either, tabu search falls back into it."""
    temperature: float = 0.03
    """Typical, for dispatching. Each task of a larger instance matters less, so it cools in proportion..."""
    temperature_up_to_nodes: int = 200
    """...above this size."""
    slices_a_node: float = 1 / 12
    shortest_run: int = 8
    """In slices. Runs are 1, 2, 1, 4, 1, 2, 1, 8... times this, as nobody knows how long a good one takes."""
    tuning_share: float = 1 / 3
    """Of a run's length, for the few weights that shape the whole plan."""


@dataclass(frozen=True)
class FlexibleSearch:
    """For a job shop with a choice of group. The pool's size and its blends are as for any shop."""

    patience: int = 1_000
    """Tabu steps without a gain before it starts from another blend."""
    spread: float = 1.0
    """Of the aircraft in a fresh solution, in the busiest group's work. So any order of them can come up."""
    work_price: tuple[float, float] = (0.07, 5.0)
    """The least and most that a minute of added work counts, against a minute of the critical path.

    Busy groups call for much and long chains for little, so each solution hands its own on to its blends...
    """
    price_change: float = 2.0
    """...changed by up to this factor."""
    pool_distance: float = 0.25
    """Of the mean distance in the first pool. Nearer solutions count as one. It falls to nothing by the end."""
    timing_weight: float = 4.0
    """In a distance, of the mean shift as a share of the makespan, against the share of tasks with another group."""


@dataclass(frozen=True)
class Mix:
    """The shares of the work that the searches get on a shop."""

    dispatching: float
    tabu: float
    annealing: float


OPEN_SHOP = Mix(dispatching=1.0, tabu=0.1, annealing=0.1)
JOB_SHOP = Mix(dispatching=0.02, tabu=1.0, annealing=0.01)
"""Each aircraft's order is given, so dispatching has little to decide."""
SHOP_WITH_DUE_DATES = Mix(dispatching=0.1, tabu=0.05, annealing=1.0)
"""The other two know only the makespan."""


@dataclass(frozen=True)
class Exact:
    enumeration_tasks: int = 12
    enumeration_orders: int = 6_000
    enumeration_solutions: int = 300_000
    """About a quarter of a second."""
    cpsat_tasks: int = 250
    """On larger instances it does not catch up with the other searches in seconds."""
    cpsat_pairs: int = 3_000
    """Of tasks on one route, each of which is a variable."""
    cpsat_after: float = 0.1
    """Seconds before it gets a core, in which most small instances are already proven."""
    cpsat_after_with_moves: float = 1.0
    cpsat_until_in_flexible_shop: float = 0.25
    """The share of the search. It proves small ones within that, and otherwise tabu search does more with the core."""
    many_moves: int = 60
    """Stops to order. With more, dispatching usually meets the bound well before CP-SAT could."""
    pin_seconds: float = 20.0
    """For choosing the crews and bays of pinned tasks, without which there is no plan to return."""


@dataclass(frozen=True)
class Replanning:
    """Disturbance is counted in moved tasks."""

    minutes_a_task: float = 2.0
    """The weighted lateness that moving one more task must save, unless the planner has set a change cost."""
    absorbing_bonus: float = 50.0
    """Further tasks that may move for a plan with no more lateness at all."""
    crew_change: float = 0.5
    bay_change: float = 1.0
    """The floor must be told of both, but nobody's day is rearranged."""
    person_change: float = 0.1
    """Several tasks should go to other people before one moves, since others plan around its time."""
    piece_break: float = 0.2
    """For each break beyond the pieces that a task had. Two or three are worth it to save a shift."""
    hand_over: float = 0.8
    """The same for a task that may not split. Passing half a card on is nearly as bad as moving it."""
    delay: float = 0.9
    long_delay: float = 480.0
    """Ending later with no more lateness costs less than one move, and half of that at so many minutes."""
    changed_since_issue: float = 0.3
    """Of a task that has already moved since the plan was issued, against one that the floor is counting on."""
    reserve: float = 0.1
    """Of a card of reserve, which nobody on the floor is counting on."""
    extent: float = 2.0
    """The most that a move counts extra for being large and near."""
    large_shift: float = 240.0
    """Minutes at which a move is half as bad as any can be: about half a shift."""
    near: float = 2_880.0
    """Minutes ahead at which a move is half as bad as one now: work is handed out a day or two before."""
    frozen: float = 1e7
    """A task in the frozen period outweighs any lateness."""
    temperature: float = 0.5
    least_temperature: float = 0.1
    """Lets one more task move now and then, which may let two others go back. It falls with the fourth root of the
    tasks moved, since among many, as many would be off their places by chance."""
    patience: int = 2_000
    patience_a_change: int = 150
    """Tries without a gain, and more of them for each changed task, before it stops."""
    making_way: int = 60_000
    """Placements for repair after a change by hand, which should feel instant."""
    most_tidied: int = 100
    """Moved tasks up to which each is brought as near to its old start as it can be. With more, that takes too long."""
    trial_tries: int = 250
    """For repairing the plan where it stands, which absorbs most small changes, before anything else is tried."""
    first_postponing: int = 12
    least_postponing: int = 48
    """Postponing and repair take turns that double. From this length on, a turn without a gain is the last."""
    repairs_a_decode: int = 30
    """Tries at repair that take about as long as one at postponing."""
    widen_from: float = 0.1
    mending: tuple[int, ...] = (500, 60)
    """It widens after this share of the search, even if repairs still gain, but not before so many iterations.

    The workers take these in turn.
    """
    widest: int = 2_500
    """Tasks that the free search takes on. Aircraft after them only give way."""
    widening_rounds: int = 1_000
    """Its work at most, in justifications."""
    free_until: float = 0.4
    """The share of the widening after which all effort goes into putting tasks back."""
    least_gain_to_widen: float = 0.1
    """A scope is searched if the lateness at stake would pay for moving this share of its tasks."""


@dataclass(frozen=True)
class Portfolio:
    repair_until: float = 0.1
    """The share of a solve from an old plan that first goes into mending that plan."""
    settle_from: float = 0.88
    """The share after which all effort goes into putting tasks back where they were."""
    best_settles_until: float = 0.7
    """Of that, for the solution with the best dates. The rest is for the mended old plan."""
    polish: int = 60
    """Iterations for the third objective, once the first two are proven."""
    catching_up: int = 3_000
    """Iterations for a solution that takes the aircraft in turn to meet the bound as well."""
    close_in_second: float = 1.03
    better_in_third: float = 0.9
    """A solution is worth those if it is within the one ratio of the incumbent, and below the other."""
    pinned_patience: int = 400
    """Iterations, where every start is pinned and only crew sizes and bays are open."""
    report_every: float = 0.05
    """Seconds."""


PIECES = Pieces()
ANNEALING = Annealing()
LARGE = LargeSearch()
ROLLING = Rolling()
SHOP = ShopSearch()
FLEXIBLE = FlexibleSearch()
EXACT = Exact()
REPLANNING = Replanning()
PORTFOLIO = Portfolio()
