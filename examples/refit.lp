% The landlord allows one loud job at a time, and none on Wednesdays. Slot 0 is a Monday.
loud(J) :- attr(J,"Noise","loud").
:- loud(I), loud(J), I != J, running(I,T), running(J,T).
:- loud(J), running(J,T), T \ 5 = 2.
