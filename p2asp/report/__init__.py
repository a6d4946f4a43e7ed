"""The schedule and its proof as one self-contained HTML page."""
