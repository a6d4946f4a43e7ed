% Add to search.lp where it matters which machine a job is on. Otherwise counting jobs is enough.
%
% Facts: machine(M)
%        tied(J), allowed(J,M)  J may run only on the machines that it is allowed
%        down(M,From,To)        M runs nothing from one time to the other
%        lenient                misplaced jobs are only counted, so that an audit can name them

#defined tied/1. #defined allowed/2. #defined down/3. #defined lenient/0.

% A job stays on one machine from start to end. A milestone needs none.
{ on(J,M) : machine(M) } = 1 :- length(J,P), P > 0.
:- time(T), machine(M), #count { J : running(J,T), on(J,M) } > 1.

misplaced(J) :- tied(J), on(J,M), not allowed(J,M).
misplaced(down(M,From)) :- down(M,From,To), running(J,T), From <= T, T < To, on(J,M).
:- misplaced(_), not lenient.

#show on/2.
