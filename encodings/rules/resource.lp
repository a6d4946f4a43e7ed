% At most C jobs use resource R in one slot.
#defined uses/2.
broken(resource(R,C)) :- constraint(resource(R,C)), time(T),
                         #count { J : uses(J,R), start(J,T) } > C.

% For tally.lp.
member(resource(R),J) :- enforced(resource(R,_)), uses(J,R).
room(resource(R),T,C) :- enforced(resource(R,C)), time(T).
