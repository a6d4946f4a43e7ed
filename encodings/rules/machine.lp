% A job runs only on a machine that it is allowed.
#defined allowed/2.
broken(machine(J)) :- constraint(machine(J)), on(J,M), not allowed(J,M).
