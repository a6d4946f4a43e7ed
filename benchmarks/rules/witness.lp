% A deployment starts only while some build is running.
building(T) :- attr(J,"kind","build"), running(J,T).
:- attr(J,"kind","deploy"), start(J,T), not building(T).
