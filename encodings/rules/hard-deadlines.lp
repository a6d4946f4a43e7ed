% A job ends by its deadline D.
broken(hard(J,D)) :- constraint(hard(J,D)), start(J,T), T >= D.
