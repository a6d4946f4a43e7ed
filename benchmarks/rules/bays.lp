% A costly test takes one of three bays, and stays there.
1 { bay(J,1..3) } 1 :- attr(J,"kind","test"), attr(J,"cost",C), C >= 4.
:- slot(T), B = 1..3, #count { J : bay(J,B), running(J,T) } > 1.
