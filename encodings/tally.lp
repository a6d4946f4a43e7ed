% Add to search.lp: a running count of the jobs that are done. It removes no schedule, but shows
% the solver at once that 21 jobs do not fit 20 places, which would take it exponential time.
%
% It counts the jobs of each pool P, given by member(P,J), of which room(P,T,C) can run in slot T.

% Where the count can vary more than this, it costs more than it saves. A fact spread(S) sets it.
#defined spread/1.
widest(S) :- spread(S).
widest(120) :- not spread(_).

member(all,J) :- window(J,_,_).
room(all,T,M) :- time(T), machines(M).

% range(P,T,Least,Most): by their windows alone, so many jobs are done after slot T.
span(P,J,First,Last) :- member(P,J), window(J,First,Last).
closing(P,T,N) :- room(P,T,_), N = #count { J : span(P,J,_,T) }.
opening(P,T,N) :- room(P,T,_), N = #count { J : span(P,J,T,_) }.
range(P,T-1,0,0) :- room(P,T,_), not time(T-1).
range(P,T+1,Least+A,Most+B) :- range(P,T,Least,Most), closing(P,T+1,A), opening(P,T+1,B).

% ceiling(P,T,N): there has been no room to do more than N.
ceiling(P,T-1,0) :- room(P,T,_), not time(T-1).
ceiling(P,T+1,N+C) :- ceiling(P,T,N), room(P,T+1,C), range(P,T+1,_,Most), N+C <= Most.
ceiling(P,T+1,Most) :- ceiling(P,T,N), room(P,T+1,C), range(P,T+1,_,Most), N+C > Most.
% floor(P,T,N): fewer than N would leave too many for later.
floor(P,T,N) :- range(P,T,N,_), not time(T+1).
floor(P,T-1,N-C) :- floor(P,T,N), room(P,T,C), range(P,T-1,Least,_), N-C >= Least.
floor(P,T-1,Least) :- floor(P,T,N), room(P,T,C), range(P,T-1,Least,_), N-C < Least.

% total(P,T,N): at least N are done after slot T.
level(P,T,Low..High+1) :- floor(P,T,Low), ceiling(P,T,High), widest(S), High-Low <= S.
undecided(P,T,J) :- span(P,J,First,Last), T = First..Last-1.
total(P,T,N) :- level(P,T,N), range(P,T,Least,_),
                #count { J : done(J,T), undecided(P,T,J) } >= N-Least.

:- floor(P,T,Low), ceiling(P,T,High), Low > High.
:- floor(P,T,N), level(P,T,N), not total(P,T,N).
:- ceiling(P,T,N), total(P,T,N+1).
:- total(P,T,N), room(P,T,C), level(P,T-1,N-C), not total(P,T-1,N-C).
