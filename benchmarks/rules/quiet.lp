% No test runs at a site while something is deployed there.
deploying(S,T) :- attr(J,"kind","deploy"), attr(J,"site",S), running(J,T).
:- attr(J,"kind","test"), attr(J,"site",S), running(J,T), deploying(S,T).
