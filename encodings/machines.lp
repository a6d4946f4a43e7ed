% Add to rules.lp when a rule uses on/2. Otherwise machines are alike, and counting jobs is enough.

% A job stays on one machine from start to end. A milestone needs none.
{ on(J,M) : machine(M) } = 1 :- length(J,P), P > 0.
:- time(T), machine(M), #count { J : running(J,T), on(J,M) } > 1.

#show on/2.
