"""What the exit status of every command means."""

DONE = 0
FAILED = 1  # A check failed, or no schedule exists.
BAD_INPUT = 2
UNDECIDED = 3
INTERRUPTED = 130  # Ctrl-C before there was anything to show.
PIPE_CLOSED = 141
TERMINATED = 143  # SIGTERM, wherever Ctrl-C would give INTERRUPTED.

BY_STATUS = {"optimal": DONE, "feasible": DONE, "infeasible": FAILED, "unknown": UNDECIDED}
