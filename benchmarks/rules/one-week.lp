% A job of up to five days is done within one week.
:- duration(J,P), P > 0, P <= 5, attr(J,"kind","test"), start(J,T), T/5 != (T+P-1)/5.
