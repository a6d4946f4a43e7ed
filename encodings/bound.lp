% Checks the steps of a certificate, and then finds the counting bound that they give.
%
% Facts: the instance as in check.lp, and
%   suppose(L)          the steps suppose that no job is more than L late
%   step(K,W,J,T)       step K claims that J ends by T (W = 1), or starts from T (W = -1)
%   chained(K,I)        its witness is a neighbour I of J,
%   forced(K,D,G)       or a time D; it counts the jobs via(G,I) and their descendants, as
%                       step G does, which is the first step to count those
%   crowded(K,From,To)  or an interval
%   begin(S)            a time from which to count jobs
% Multiplying times by W = -1 turns releases into deadlines, so one set of rules serves both.

#defined job/1. #defined before/2. #defined deadline/2. #defined release/2. #defined step/4.
#defined chained/2. #defined forced/3. #defined via/2.
#defined crowded/3. #defined begin/1.

next(1,I,J) :- before(I,J).
next(-1,J,I) :- before(I,J).

% limit(W,J,T,K): J ends by T, according to step K or the instance (K = 0).
limit(1,J,D+L,0) :- deadline(J,D), suppose(L).
limit(-1,J,-R,0) :- release(J,R).
limit(W,J,W*T,K) :- step(K,W,J,T).

% Were its claim false, the job would start at W*T or later, and its descendants after it.
% interval(K,W,B,E): too many jobs would then have to run from B to E.
interval(K,W,W*T+1,W*D) :- step(K,W,_,T), forced(K,D,_).
interval(K,1,B,E) :- step(K,1,_,_), crowded(K,B,E).
interval(K,-1,-E,-B) :- step(K,-1,_,_), crowded(K,B,E).

% Descendants count, as far as earlier steps show that they end by E.
offered(K,W,E,I) :- interval(K,W,_,E), via(K,I).
offered(K,W,E,I) :- interval(K,W,B,E), crowded(K,_,_), step(K,W,J,T), W*T+1 >= B, next(W,J,I).
offered(K,W,E,I) :- reached(K,W,E,J), next(W,J,I).
reached(K,W,E,J) :- offered(K,W,E,J), limit(W,J,D,Known), D <= E, Known < K.
counted(K,J) :- reached(K,_,_,J).
% A window step also counts the job itself, and all jobs whose windows lie inside the interval.
candidate(K,W,B,J) :- crowded(K,_,_), interval(K,W,B,E), limit(W,J,B+1..E,Known), Known < K.
counted(K,J) :- candidate(K,W,B,J), step(K,W,J,T), W*T >= B.
counted(K,J) :- candidate(K,W,B,J), limit(-W,J,R,Known), -R >= B, Known < K.

% slots(K,W,E,S): the jobs that step K counts, all due by E, fill S slots.
slots(K,W,E,(N+M-1)/M) :- interval(K,W,_,E), machines(M), N = #count { J : counted(K,J) }, N > 0.
holds(K) :- crowded(K,_,_), interval(K,W,B,E), slots(K,W,E,S), S > E-B.
cites(K,W,J,I) :- forced(K,_,G), step(K,W,J,_), via(G,I).
stray(K) :- cites(K,W,J,I), not next(W,J,I).
holds(K) :- forced(K,_,G), G <= K, interval(K,W,B,E), slots(G,W,E,S), S > E-B, not stray(K),
            forced(G,_,G), not crowded(G,_,_).
link(K,W,J,I,W*T+1) :- chained(K,I), step(K,W,J,T).
neighbour(K,W,I,E) :- link(K,W,J,I,E), next(W,J,I).
holds(K) :- neighbour(K,W,I,E), limit(W,I,D,Known), D <= E, Known < K.
unproved(K) :- step(K,_,_,_), not holds(K).

% due(S,T,N): N jobs cannot start before S, and must end by T.
latest(J,D) :- job(J), D = #min { T : limit(1,J,T,_) }, limit(1,J,_,_).
from(S,J,D) :- begin(S), latest(J,D), limit(-1,J,R,_), -R >= S.
span(S,S+1..S+N/M) :- begin(S), machines(M), N = #count { J : job(J) }.
newly(S,T,N) :- span(S,T), N = #count { J : from(S,J,T) }.
due(S,S,N) :- begin(S), N = #count { J : from(S,J,D), D <= S }.
due(S,T+1,N+More) :- due(S,T,N), newly(S,T+1,More).

% They need ceil(N/M) slots, which may be X more than there are.
excess(X) :- X = #max { (N+M-1)/M - (T-S) : due(S,T,N), N > 0, machines(M); 0 }.

% Forced deadlines move with L, so the whole excess counts. Window steps hold for this L only.
lower_bound(L+X) :- suppose(L), excess(X), X > 0, not unproved(_), not crowded(_,_,_).
lower_bound(L+1) :- suppose(L), excess(X), X > 0, not unproved(_), crowded(_,_,_).
lower_bound(0) :- not job(_).

#show unproved/1.
#show lower_bound/1.
