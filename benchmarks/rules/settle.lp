% A job that waits for a deployment starts three days after it at the soonest.
:- before(I,J), attr(I,"kind","deploy"), end(I,S), start(J,T), T >= S, T < S+3.
