"""Everything that needs no solver: deadlines, the greedy, bounds and certificates."""
