% Finds a schedule in which every job runs inside its window, or shows that there is none.
%
% Facts: machines(M), before(I,J), window(J,First,Last): J runs in a slot from First to Last.

#defined before/2. #defined window/3.

% Generate. done(J,T): J runs in slot T or earlier.
{ done(J,First..Last-1) } :- window(J,First,Last).
done(J,Last) :- window(J,First,Last), First <= Last.

% Define.
start(J,T) :- done(J,T), not done(J,T-1).
open(T,J) :- window(J,First,Last), T = First..Last.
time(T) :- open(T,_).

% Test.
:- window(_,First,Last), First > Last.
:- done(J,T), not done(J,T+1), open(T+1,J).
:- before(I,J), window(I,_,Last), done(J,T), T <= Last, not done(I,T-1).
:- time(T), machines(M), #count { J : start(J,T) } > M.

#show start/2.
