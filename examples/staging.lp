% The staging system is rebuilt in slots 3 and 4, so no job that needs it runs then.
:- attr(J,"resource","staging"), start(J,T), T = 3..4.

% The frontend team can do one job at a time.
:- attr(I,"team","frontend"), attr(J,"team","frontend"), I != J, start(I,T), start(J,T).
