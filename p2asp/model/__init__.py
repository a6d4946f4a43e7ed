"""The problem and the answer, as data: jobs, instances, calendars and results."""
