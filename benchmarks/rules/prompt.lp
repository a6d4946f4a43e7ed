% A deployment follows any test that it waits for within four weeks.
:- before(I,J), attr(I,"kind","test"), attr(J,"kind","deploy"), end(I,S), start(J,T), T-S > 20.
