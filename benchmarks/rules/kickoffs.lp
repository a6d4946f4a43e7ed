% A person starts at most two jobs in a week.
week(T/5) :- slot(T).
person(R) :- uses(_,R,_), R != "rig".
:- person(R), week(W), #count { J : uses(J,R,_), start(J,T), T/5 = W } > 2.
