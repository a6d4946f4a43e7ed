% At least G slots lie between the end of I and the start of J.
broken(lag(I,J,G)) :- constraint(lag(I,J,G)), done(J,T), window(I,_,Last),
                      T-G <= Last, not done(I,T-G-1).
