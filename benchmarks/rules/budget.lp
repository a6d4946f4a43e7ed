% A day's cost is at most twice the number of resources.
limit(L) :- L = #count { R : uses(_,R,_) }.
:- slot(T), limit(L), #sum { C,J : running(J,T), attr(J,"cost",C) } > 2*L.
