% Add to search.lp when the user has rules. Every name in those begins with user_, and each of their
% constraints only derives broken/1. So they can remove schedules, but never add one.
%
% Facts: name(J,N)        the rules see job J, under the name N
%        reads(P)         the rules use the predicate P of the vocabulary
%        enforced(Label)  this constraint must hold; or else enforce_all
%        unsure(K)        some jobs are absent, and statement K cannot be judged without them
%        resource(Pool,R), machine(Pool,M)  what the rules call a pool
%        sure(J,Pool)     J holds it without choosing it

#defined name/2. #defined reads/1. #defined broken/1.
#defined enforced/1. #defined enforce_all/0. #defined unsure/1.
#defined resource/2. #defined machine/2. #defined sure/2. #defined pausing/3. #defined gone/2.

% What the rules see of the schedule.
user_start(N,T) :- reads(start), name(J,N), started(J,T), not started(J,T-1).
user_end(N,T+P) :- reads(end), name(J,N), started(J,T), not started(J,T-1), length(J,P),
                   not pausing(J,_,_).
user_end(N,T) :- reads(end), name(J,N), pausing(J,E,_), started(E,T), not started(E,T-1).
user_running(N,T) :- reads(running), name(J,N), running(J,T).

has(J,Pool) :- sure(J,Pool), window(J,_,Last), started(J,Last).
has(J,Pool) :- chosen(J,Pool), window(J,_,Last), started(J,Last).
user_holds(N,R) :- reads(holds), name(J,N), has(J,Pool), resource(Pool,R).
user_on(N,M) :- reads(on), name(J,N), has(J,Pool), machine(Pool,M).
user_paused(N,T) :- reads(paused), name(J,N), pausing(J,_,_), running(J,T),
                    has(J,Pool), resource(Pool,_), gone(Pool,T).

% Test.
:- broken(rule(K,_)), enforce_all, not unsure(K).
:- broken(rule(K,Jobs)), enforced(rule(K,Jobs)), not unsure(K).

% For tally.lp: a slot that the rules leave with a load of K or less adds no more than K to the count.
#defined pace/3. #defined total/3. #defined level/3.
load(Pool,T,K) :- pace(Pool,T,C), K = 1..8, K <= C,
                  #sum { A,J : wants(Pool,T,J,A), running(J,T) } >= K.
:- total(Pool,T,N), pace(Pool,T,C), K = 0..7, K < C, not load(Pool,T,K+1),
   level(Pool,T-1,N-K), not total(Pool,T-1,N-K).
