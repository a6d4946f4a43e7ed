"""Writes instances and schedules for other programs: CSV, and the ITMO text format."""

from p2asp.writers.itmo import itmo_answer, itmo_instance
from p2asp.writers.tables import instance_csv, schedule_csv

__all__ = ["instance_csv", "itmo_answer", "itmo_instance", "schedule_csv"]
