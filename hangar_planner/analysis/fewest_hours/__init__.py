"""The fewest extra hours that let every aircraft meet a deadline, and the plan for them nearest to the planner's.

`cutting` gives up hours while the order of work stays, and `exchanging` changes both. `finishing` checks the result.
"""
