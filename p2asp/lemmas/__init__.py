"""Turns the clauses that clingo learns into lemma steps. Nothing here is trusted."""
