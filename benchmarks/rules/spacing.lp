% Costly deployments start at least two days apart.
costly(J) :- attr(J,"kind","deploy"), attr(J,"cost",C), C >= 4.
:- costly(I), costly(J), I != J, start(I,T), start(J,T..T+1).
