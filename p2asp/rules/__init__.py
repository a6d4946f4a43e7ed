"""The user's own rules, and the ready ones."""
