% Checks a schedule. Every fault is a violation/1 atom; without any, lmax/1 is its Lmax.
%
% Facts: job(J), release(J,R), deadline(J,D), machines(M) unless they are unlimited,
%        hard(J,T): J must end by T; length/2, lag/3, capacity/2, needs/3 and off/4 as in search.lp;
%        row(K,J,T): row K of the schedule starts J in slot T; row_machine(K,M), if it names one.
% Where jobs choose or pause:
%        list(J,N), listed(J,N,Pool)  J holds a member of its list N; row_choice(K,N,Pool) says which
%        pauses(J), takes_leave(Pool) J waits while such a pool that it holds is off
%        tie(I,A,J,B,L)               moment B of J (start or end) is L or more after moment A of I
%        fixed(J,T)                   J starts at T

#defined job/1. #defined release/2. #defined deadline/2. #defined machines/1. #defined hard/2.
#defined length/2. #defined lag/3. #defined capacity/2. #defined needs/3. #defined off/4.
#defined row/3. #defined row_machine/2. #defined row_choice/3. #defined list/2. #defined listed/3.
#defined pauses/1. #defined takes_leave/1. #defined tie/5. #defined fixed/2.

uses(J,Pool,A) :- needs(J,Pool,A).
uses(J,Pool,1) :- row(K,J,_), row_choice(K,N,Pool), listed(J,N,Pool).

% left(J,Start,T,P): at time T, a job that pauses has P slots of work left.
left(J,T,T,P) :- row(_,J,T), pauses(J), length(J,P).
next_leave(J,S,T,From,To) :- left(J,S,T,P), From < T+P,
    (From,To) = #min { (B,E) : uses(J,Pool,_), takes_leave(Pool), off(Pool,B,E,_), E > T }.
left(J,S,To,P) :- left(J,S,T,P), next_leave(J,S,T,From,To), From <= T.
left(J,S,To,P-(From-T)) :- left(J,S,T,P), next_leave(J,S,T,From,To), From > T.

runs(J,S,T+P) :- left(J,S,T,P), not next_leave(J,S,T,_,_).
runs(J,T,T+P) :- row(_,J,T), length(J,P), not pauses(J).
runs(J,T,T+1) :- row(_,J,T), not job(J).

% Each job is scheduled once, and nothing else is.
violation(missing(J)) :- job(J), not row(_,J,_).
violation(repeated(J)) :- job(J), #count { K : row(K,J,_) } > 1.
violation(unknown(J)) :- row(_,J,_), not job(J).
% No job starts before its release, or ends after a hard limit. A fixed start is both.
violation(release(J)) :- runs(J,T,_), release(J,R), T < R.
violation(hard(J)) :- runs(J,_,End), hard(J,T), End > T.
violation(hard(J)) :- runs(J,T,_), fixed(J,Start), T > Start.
% Every link is kept.
tied(I;J) :- tie(I,_,J,_,_).
moment(J,start,T;J,end,End) :- tied(J), runs(J,T,End).
violation(precedence(I,J)) :- tie(I,A,J,B,L), moment(I,A,T), moment(J,B,U), U < T+L.
violation(precedence(I,J)) :- lag(I,J,L), runs(I,_,End), runs(J,T,_), T < End+L.
% Each named machine exists.
violation(machine(J)) :- row(K,J,_), row_machine(K,N), N < 1.
violation(machine(J)) :- row(K,J,_), row_machine(K,N), machines(M), N > M.
% A job chooses a different member from each list, and starts when all that it holds is there.
violation(choice(J)) :- row(K,J,_), list(J,N), not row_choice(K,N,_).
violation(choice(J)) :- row(K,J,_), job(J), row_choice(K,N,Pool), not listed(J,N,Pool).
violation(choice(J)) :- row(K,J,_), row_choice(K,N,Pool), row_choice(K,M,Pool), N < M.
violation(capacity(Pool,T)) :- row(_,J,T), pauses(J), uses(J,Pool,_), takes_leave(Pool),
                               off(Pool,From,To,_), From <= T, T < To.

% A named machine is a pool too, with room for one job.
holds(Pool,J,T,End,A) :- runs(J,T,End), uses(J,Pool,A).
holds(on(N),J,T,End,1) :- row(K,J,T), row_machine(K,N), runs(J,T,End), T < End.
size(Pool,C) :- capacity(Pool,C).
size(on(N),1) :- row_machine(_,N).
% The load rises only where a job or time off begins. To compare only jobs that are near each
% other, time is cut into blocks of about the usual length of a job.
rise(Pool,T) :- holds(Pool,_,T,_,_).
rise(Pool,T) :- off(Pool,T,_,_).
block(1+Sum/(N+1)) :- Sum = #sum { P,J : length(J,P) }, N = #count { J : job(J) }.
near(Pool,T/B..(End-1)/B,J,T,End,A) :- holds(Pool,J,T,End,A), block(B).
% No pool ever holds more than it has room for. A job that pauses keeps its hold over time off.
waits_for(J,Pool) :- pauses(J), uses(J,Pool,_), takes_leave(Pool).
violation(capacity(Pool,T)) :- rise(Pool,T), size(Pool,C), block(B),
    #sum { A,J : near(Pool,T/B,J,From,To,A), From <= T, T < To, not waits_for(J,Pool);
           A,From,To : off(Pool,From,To,A), From <= T, T < To } > C.
violation(capacity(Pool,T)) :- takes_leave(Pool), holds(Pool,_,T,_,_), size(Pool,C), block(B),
    #sum { A,J : near(Pool,T/B,J,From,To,A), From <= T, T < To } > C.

lmax(L) :- L = #max { End-D : runs(J,_,End), deadline(J,D); 0 : not job(_) }, not violation(_).

#show violation/1.
#show lmax/1.
