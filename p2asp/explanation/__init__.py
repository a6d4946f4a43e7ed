"""A result in words: the answer, its cause, what would help, and the proof."""
