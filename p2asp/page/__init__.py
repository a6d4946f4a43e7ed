"""The answer, the chart and the proof as one self-contained HTML page."""
