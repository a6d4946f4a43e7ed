% Machine M runs nothing in the slots From to To.
meets(J,From,To) :- constraint(downtime(_,From,To)), start(J,T), length(J,P), T <= To, From < T+P.
broken(downtime(M,From,To)) :- constraint(downtime(M,From,To)), on(J,M), meets(J,From,To).
