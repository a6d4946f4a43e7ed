"""Interprets what a plan says beyond its jobs: durations, resources, link types and progress."""
