% Add to search.lp: a running count of the work that is done. It removes no schedule, but shows the
% solver at once that 21 slots of work do not fit 20 places, which would take it exponential time.
%
% Facts: counted(Pool,Spread) for each pool to count. In a slot where the count can vary by more
% than Spread, it costs more than it saves, and is left out.

#defined counted/2.

% Before and after each slot, the count lies between a floor and a ceiling. First, by the windows:
% range(Pool,T,Least,Most) is the work done up to slot T if all jobs run late, or all run early.
pace(Pool,T,C) :- counted(Pool,_), room(Pool,T,C).
user(Pool,J,A,First,Last,P) :- counted(Pool,_), needs(J,Pool,A), window(J,First,Last), length(J,P).
early(Pool,First..First+P-1,J,A) :- user(Pool,J,A,First,_,P).
tardy(Pool,Last..Last+P-1,J,A) :- user(Pool,J,A,_,Last,P).
gain(Pool,T,Low,High) :- pace(Pool,T,_), Low = #sum { A,J : tardy(Pool,T,J,A) },
                         High = #sum { A,J : early(Pool,T,J,A) }.
% Counting starts afresh after a slot in which nothing can run.
range(Pool,T-1,0,0) :- pace(Pool,T,_), not time(T-1).
range(Pool,T+1,Least+Low,Most+High) :- range(Pool,T,Least,Most), gain(Pool,T+1,Low,High).

% ceiling(Pool,T,N): there has been no room to do more than N.
ceiling(Pool,T-1,0) :- pace(Pool,T,_), not time(T-1).
ceiling(Pool,T+1,N+C) :- ceiling(Pool,T,N), pace(Pool,T+1,C), range(Pool,T+1,_,Most), N+C <= Most.
ceiling(Pool,T+1,Most) :- ceiling(Pool,T,N), pace(Pool,T+1,C), range(Pool,T+1,_,Most), N+C > Most.
% floor(Pool,T,N): less than N would leave too much for later.
floor(Pool,T,N) :- range(Pool,T,N,_), time(T), not time(T+1).
floor(Pool,T-1,N-C) :- floor(Pool,T,N), pace(Pool,T,C), range(Pool,T-1,Least,_), N-C >= Least.
floor(Pool,T-1,Least) :- floor(Pool,T,N), pace(Pool,T,C), range(Pool,T-1,Least,_), N-C < Least.

% total(Pool,T,N): at least N work is done up to slot T. Each of a job's last P slots by which it
% had started stands for one slot of its work.
level(Pool,T,Low..High+1) :- floor(Pool,T,Low), ceiling(Pool,T,High), counted(Pool,Spread),
                             High-Low <= Spread.
leveled(Pool,T) :- level(Pool,T,_).
share(Pool,T,J,S,A) :- leveled(Pool,T), wants(Pool,T,J,A), window(J,First,Last), length(J,P),
                       S = T-P+1..T, First <= S, S < Last.
total(Pool,T,N) :- level(Pool,T,N), range(Pool,T,Least,_),
                   #sum { A,J,S : share(Pool,T,J,S,A), started(J,S) } >= N-Least.

:- floor(Pool,T,Low), ceiling(Pool,T,High), Low > High.
:- floor(Pool,T,N), level(Pool,T,N), not total(Pool,T,N).
:- ceiling(Pool,T,N), total(Pool,T,N+1).
:- total(Pool,T,N), pace(Pool,T,C), level(Pool,T-1,N-C), not total(Pool,T-1,N-C).
