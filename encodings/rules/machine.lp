% A job runs only on a machine that it is allowed.
#defined allowed/2.
broken(machine(J)) :- constraint(machine(J)), on(J,M), not allowed(J,M).

% For tally.lp: the jobs that have no other machine than M run one at a time.
member(only(M),J) :- enforced(machine(J)), allowed(J,M), #count { K : allowed(J,K), machine(K) } = 1,
                     machine(M).
room(only(M),T,1) :- member(only(M),_), time(T).
