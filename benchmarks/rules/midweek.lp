% Deployments begin on a Tuesday or a Wednesday.
midweek(J) :- start(J,T), T \ 5 = (1;2).
:- attr(J,"kind","deploy"), not midweek(J).
