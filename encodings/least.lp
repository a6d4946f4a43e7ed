% Add to search.lp to find the least Lmax in one run.
%
% Facts: at_least(B): releases alone make some job B late; due(J,D), if J can be later than that.

#defined due/2.

% reached(L): some job is L or more slots late.
reached(B) :- at_least(B).
reached(T+P-D) :- due(J,D), window(J,First,Last), length(J,P), T = First..Last,
                  not started(J,T-1), at_least(B), T+P-D > B.
lmax(L) :- reached(L), not reached(L+1).

#minimize { B,base : at_least(B); 1,L : reached(L), not at_least(L) }.

#show lmax/1.
