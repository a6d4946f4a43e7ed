% Two jobs start in the same slot.
broken(together(I,J)) :- constraint(together(I,J)), start(I,T), not start(J,T).
broken(together(I,J)) :- constraint(together(I,J)), start(J,T), not start(I,T).
