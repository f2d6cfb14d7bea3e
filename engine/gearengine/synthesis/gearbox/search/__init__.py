"""The search for tooth counts. `exact.ranked_trains` lists all feasible trains, best first."""
