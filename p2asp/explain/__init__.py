"""The proof in words, and what would help."""
