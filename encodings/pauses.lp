% Add to search.lp where jobs pause over time off. There such a job and its end both have length 0,
% so started(E,T) says that it has ended by T, and links can lead to either.
%
% Facts: pausing(J,E,P)         J works for P slots, and E is its end
%        keeps(J,Pool,A)        it holds that amount from start to end, even while it is paused
%        away(Pool,From,To)     time off
%        calendar(C,From,To)    between these times, C works whenever none of its parts is away
%        part(C,Pool)
%        way(J,C)               a calendar that J may get, by choosing its parts and no others
%        quickest(J,C), slowest(J,C)  those with none and with all that it may choose

#defined pausing/3. #defined keeps/3. #defined away/3. #defined part/2. #defined option/2.

% It runs from start to end. What is off needs no room: the job held it in the slot before.
open(T,J) :- pausing(J,E,_), window(J,First,_), window(E,_,Last), T = First..Last-1.
running(J,T) :- pausing(J,E,_), started(J,T), not started(E,T), open(T,J).
running(J,T) :- pausing(J,E,_), window(J,_,Last), started(J,Last), open(T,J), T > Last,
                not started(E,T).
gone(Pool,From..To-1) :- away(Pool,From,To).
excused(Pool,T,J) :- pausing(J,_,_), option(J,Pool), open(T,J), gone(Pool,T).
wants(Pool,T,J,A) :- keeps(J,Pool,A), open(T,J), not gone(Pool,T).

% worked(C,T,N): N slots are worked before T. done(C,N,T): the last of them ends at T.
shut(C,T) :- part(C,Pool), gone(Pool,T).
worked(C,From,0) :- calendar(C,From,_).
worked(C,T+1,N) :- worked(C,T,N), shut(C,T), calendar(C,_,To), T < To.
worked(C,T+1,N+1) :- worked(C,T,N), not shut(C,T), calendar(C,_,To), T < To.
done(C,N+1,T+1) :- worked(C,T,N), not shut(C,T).

% On calendar C: if J starts at T or later, it ends at U or later. If it starts by T, it ends by U.
soonest(J,C,T,U) :- way(J,C), pausing(J,_,P), window(J,First,Last), T = First..Last,
                    not shut(C,T-1), worked(C,T,N), done(C,N+P,U).
soonest(J,C,First,U) :- way(J,C), pausing(J,_,P), window(J,First,_), worked(C,First,N), done(C,N+P,U).
limiting(J,C) :- way(J,C).
limiting(J,C) :- slowest(J,C).
latest(J,C,T,U) :- limiting(J,C), pausing(J,_,P), window(J,First,Last), T = First..Last,
                   not shut(C,T+1), worked(C,T+1,N), done(C,N+P-1,U).
latest(J,C,Last,U) :- limiting(J,C), pausing(J,_,P), window(J,_,Last),
                      worked(C,Last+1,N), done(C,N+P-1,U).

% Test. First what holds whoever is chosen, and then what depends on it.
:- quickest(J,C), soonest(J,C,T,U), pausing(J,E,_), window(J,_,Last), started(J,Last),
   not started(J,T-1), started(E,U-1).
:- slowest(J,C), latest(J,C,T,U), pausing(J,E,_), window(E,_,Latest), U < Latest,
   started(J,T), not started(E,U).
slower(J,C,T,U) :- soonest(J,C,T,U), quickest(J,Q), not soonest(J,Q,T,U).
slower(J,C,T,U) :- soonest(J,C,T,U), pausing(J,E,_), window(E,_,Latest), U > Latest.
quicker(J,C,T,U) :- latest(J,C,T,U), slowest(J,S), not latest(J,S,T,U).
:- slower(J,C,T,U), pausing(J,E,_), window(E,_,Latest), window(J,_,Last), started(J,Last),
   not started(J,T-1), started(E,U-1) : U <= Latest; chosen(J,Pool) : part(C,Pool), option(J,Pool).
:- quicker(J,C,T,U), pausing(J,E,_), window(E,_,Latest), U < Latest, slowest(J,S),
   started(J,T), not started(E,U), not chosen(J,Pool) : part(S,Pool), not part(C,Pool).
