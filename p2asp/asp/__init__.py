"""The bridge to clingo: facts go in, answers come out. The logic is in ``encodings/``."""
