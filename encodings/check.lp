% Checks a schedule. Every fault is a violation/1 atom; without any, lmax/1 is its Lmax.
%
% Facts: machines(M), job(J), before(I,J), deadline(J,D), release(J,R),
%        row(K,J,T): row K of the schedule starts J in slot T; row_machine(K,M), if it names one.

#defined job/1. #defined before/2. #defined deadline/2. #defined release/2.
#defined row/3. #defined row_machine/2.

runs(J,T) :- row(_,J,T).
runs_on(J,T,M) :- row(K,J,T), row_machine(K,M).

% Each job is scheduled once, and nothing else is.
violation(missing(J)) :- job(J), not runs(J,_).
violation(repeated(J)) :- job(J), #count { K : row(K,J,_) } > 1.
violation(unknown(J)) :- runs(J,_), not job(J).
% No job starts before its release.
violation(release(J)) :- runs(J,T), release(J,R), T < R.
% No job starts before its predecessors have ended.
violation(precedence(I,J)) :- before(I,J), runs(I,S), runs(J,T), T <= S.
% No slot holds more jobs than there are machines.
violation(capacity(T)) :- runs(_,T), machines(M), #count { J : runs(J,T) } > M.
% Each named machine exists, and runs one job at a time.
violation(machine(J)) :- runs_on(J,_,K), K < 1.
violation(machine(J)) :- runs_on(J,_,K), machines(M), K > M.
violation(clash(T,K)) :- runs_on(_,T,K), #count { J : runs_on(J,T,K) } > 1.

lmax(L) :- L = #max { T+1-D : runs(J,T), deadline(J,D); 0 : not job(_) }, not violation(_).

#show violation/1.
#show lmax/1.
