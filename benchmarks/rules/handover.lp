% Whoever ends a test begins no build on the same day.
:- attr(I,"kind","test"), attr(J,"kind","build"), uses(I,R,_), uses(J,R,_), end(I,T), start(J,T).
