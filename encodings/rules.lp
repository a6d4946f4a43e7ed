% Add to search.lp when there are rules. A rule only ever derives broken/1, with a label for the
% constraint, so it can remove schedules but never add one.
%
% Facts: enforced(Label) for each constraint that must hold, or else enforce_all.

#defined broken/1. #defined enforced/1. #defined enforce_all/0. #defined constraint/1.

enforced(X) :- constraint(X), enforce_all.
:- broken(X), enforced(X).
:- broken(_), enforce_all.

% For tally.lp: a slot that the rules leave with K jobs or fewer adds no more than K to the count.
load(T,K) :- time(T), machines(M), K = 1..8, K <= M, #count { J : start(J,T) } >= K.
:- total(all,T,N), machines(M), K = 0..7, K < M, not load(T,K+1),
   level(all,T-1,N-K), not total(all,T-1,N-K).

% Rules may force idling, but deciding these atoms first leaves no job that could run earlier.
#heuristic done(J,T) : open(T,J). [1,true]
