% Add to search.lp when there are rules. A rule only ever derives broken/1, with a label for the
% constraint, so it can remove schedules but never add one.
%
% Facts: enforced(Label) for each constraint that must hold, or else enforce_all.

#defined broken/1. #defined enforced/1. #defined enforce_all/0. #defined constraint/1.

start(J,T) :- started(J,T), not started(J,T-1).
end(J,T+P) :- start(J,T), length(J,P).

enforced(X) :- constraint(X), enforce_all.
:- broken(X), enforced(X).
:- broken(_), enforce_all.

% For tally.lp: a slot that the rules leave with a load of K or less adds no more than K to the count.
load(Pool,T,K) :- pace(Pool,T,C), K = 1..8, K <= C,
                  #sum { A,J : wants(Pool,T,J,A), running(J,T) } >= K.
:- total(Pool,T,N), pace(Pool,T,C), K = 0..7, K < C, not load(Pool,T,K+1),
   level(Pool,T-1,N-K), not total(Pool,T-1,N-K).

% Rules may force idling, but deciding these atoms first leaves no job that could start earlier.
#heuristic started(J,T) : window(J,First,Last), T = First..Last-1. [1,true]
% If any schedule will do, filling the slots in their order finds one soonest. Levels have 16 bits.
#defined any_will_do/0.
#heuristic started(J,T) : window(J,First,Last), T = First..Last-1, any_will_do.
           [30000-T\30000@1,true]
