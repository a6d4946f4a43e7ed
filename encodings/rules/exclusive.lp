% Two jobs never run in the same slot.
broken(exclusive(I,J)) :- constraint(exclusive(I,J)), start(I,T), start(J,T).

% For tally.lp: of jobs that all exclude each other, one runs at a time.
#defined clique/2.
loose(K) :- clique(K,I), clique(K,J), I < J, not enforced(exclusive(I,J)).
member(clique(K),J) :- clique(K,J), not loose(K).
room(clique(K),T,1) :- clique(K,_), not loose(K), time(T).
