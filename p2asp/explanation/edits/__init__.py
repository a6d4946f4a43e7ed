"""Turns a change to a plan into edits of the user's file, and reads the edited file."""
