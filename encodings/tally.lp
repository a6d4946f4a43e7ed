% Add to search.lp: a running count of finished jobs. It removes no schedule, but lets the solver
% see at once that 21 jobs do not fit 20 places, which would otherwise take it exponential time.

% By the end of slot T, at least Least jobs have run, and at most Most.
closed(T,N) :- time(T), N = #count { J : window(J,_,Last), Last < T }.
range(T,Least,Most) :- time(T), Least = #count { J : window(J,_,Last), Last <= T },
                       Most = #count { J : window(J,First,_), First <= T }.

% ceiling(T,N): no more than N can have run by then, adding M a slot.
ceiling(T-1,N) :- closed(T,N), not time(T-1).
ceiling(T,N+M) :- ceiling(T-1,N), machines(M), range(T,_,Most), N+M <= Most.
ceiling(T,Most) :- ceiling(T-1,N), machines(M), range(T,_,Most), N+M > Most.
% floor(T,N): fewer than N would leave too many for later.
floor(T,N) :- range(T,N,_), not time(T+1).
floor(T,N-M) :- floor(T+1,N), machines(M), range(T,Least,_), N-M >= Least.
floor(T,Least) :- floor(T+1,N), machines(M), range(T,Least,_), N-M < Least.

% total(T,N): at least N jobs have run by the end of slot T.
level(T,Low..High+1) :- floor(T,Low), ceiling(T,High).
total(T,N) :- level(T,N), closed(T,C), #count { J : done(J,T) } >= N-C.

:- floor(T,Low), ceiling(T,High), Low > High.
:- floor(T,N), not total(T,N).
:- ceiling(T,N), total(T,N+1).
:- total(T,N), machines(M), level(T-1,N-M), not total(T-1,N-M).
