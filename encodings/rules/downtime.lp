% Machine M runs nothing in the slots From to To.
broken(downtime(M,From,To)) :- constraint(downtime(M,From,To)), on(J,M), start(J,T),
                               From <= T, T <= To.

% For tally.lp: a slot has room for as many jobs as there are machines up.
down(M,T) :- enforced(downtime(M,From,To)), time(T), From <= T, T <= To.
member(up,J) :- job(J).
room(up,T,N) :- time(T), N = #count { M : machine(M), not down(M,T) }.
