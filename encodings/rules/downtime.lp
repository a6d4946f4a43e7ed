% Machine M runs nothing in the slots From to To.
broken(downtime(M,From,To)) :- constraint(downtime(M,From,To)), on(J,M), running(J,T),
                               From <= T, T <= To.
