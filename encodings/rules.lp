% Add to search.lp when there are rules. A rule only ever derives broken/1, with a label for the
% constraint, so it can remove schedules but never add one.
%
% Facts: enforced(Label) for each constraint that must hold, or else enforce_all.

#defined broken/1. #defined enforced/1. #defined enforce_all/0. #defined constraint/1.

enforced(X) :- constraint(X), enforce_all.
:- broken(X), enforced(X).
:- broken(_), enforce_all.

% Rules may force idling, but where they do not, jobs should run early.
#heuristic done(J,T) : open(T,J). [1,sign]
