"""Tests for your own scheduler, against the proved optimum. See docs/testing-schedulers.md."""

from p2asp.testing.assertions import OracleUndecided, assert_optimal, assert_valid
from p2asp.testing.strategies import instances

__all__ = ["OracleUndecided", "assert_optimal", "assert_valid", "instances"]
