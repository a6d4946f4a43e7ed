% Checks the steps of a certificate. If all hold and the last is a contradiction, it gives a
% lower_bound/1 on Lmax, or no_schedule. docs/proofs.md has the argument for each kind of step.
%
% Facts: the instance as in check.lp, and
%   suppose(L)      the steps suppose that no job is more than L late; without it, they suppose nothing
%   step(K,W,J,T)   step K claims that J ends by T (W = 1), or starts from T (W = -1)
%   because(K,Why)  chained(I): I is a neighbour of J
%                   forced(Pool,D,G): the work that the jobs via(G,I) and their followers do by D
%                   window(Pool,From,To), blocked(Pool,From,To): the jobs crowds(K,I) fill the interval
%   ends(Why)       the contradiction: overload(Pool,From,To), or empty(J)
%   group(G,J)      the steps count the jobs of G as a pool
%   member(G,Pool)  the steps take the resources of G together
% via/2 and crowds/2 only say where to look: what each job adds is worked out here.
% Multiplying times by W = -1 turns releases into deadlines, so one set of rules serves both.

#defined job/1. #defined release/2. #defined deadline/2. #defined hard/2. #defined length/2.
#defined lag/3. #defined capacity/2. #defined needs/3. #defined off/4.
#defined suppose/1. #defined step/4. #defined because/2. #defined ends/1.
#defined group/2. #defined via/2. #defined crowds/2. #defined member/2.
#defined list/2. #defined listed/3. #defined pauses/1. #defined takes_leave/1. #defined tie/5.
#defined fixed/2.

next(1,I,J,L) :- lag(I,J,L).
next(-1,J,I,L) :- lag(I,J,L).
waits(W,J,I) :- next(W,J,I,L), L >= 0.

% A group is a pool of size 1 if any two of its jobs are linked, or together overfill a pool.
follower(I,J) :- group(_,I), waits(1,I,J).
follower(I,K) :- follower(I,J), waits(1,J,K).
pair(G,I,J) :- group(G,I), group(G,J), I < J.
clash(I,J) :- pair(_,I,J), sure(I,Pool,A), sure(J,Pool,B), capacity(Pool,C), A+B > C.
loose(G) :- pair(G,I,J), not clash(I,J), not follower(I,J), not follower(J,I).
size(G,1) :- group(G,_), not loose(G), not capacity(G,_).
takes(J,G,1) :- group(G,J), not capacity(G,_).
size(Pool,C) :- capacity(Pool,C).
takes(J,Pool,A) :- sure(J,Pool,A).

% A job surely holds the member of a list of one. Resources together serve the lists among them.
single(J,N) :- list(J,N), #count { Pool : listed(J,N,Pool) } = 1.
sure(J,Pool,A) :- needs(J,Pool,A).
sure(J,Pool,1) :- single(J,N), listed(J,N,Pool).
choice(J,N,Pool) :- listed(J,N,Pool), not sure(J,Pool,_).
team(G) :- member(G,_), not capacity(G,_), not group(G,_).
size(G,C) :- team(G), C = #sum { N,Pool : member(G,Pool), capacity(Pool,N) }.
serves(G,J) :- team(G), member(G,Pool), sure(J,Pool,_).
serves(G,J) :- team(G), member(G,Pool), choice(J,_,Pool).
beyond(G,J,N) :- serves(G,J), choice(J,N,Pool), not member(G,Pool).
takes(J,G,Sum) :- serves(G,J), Sum > 0, Sum = #sum { A,Pool : sure(J,Pool,A), member(G,Pool);
                                                     1,N : choice(J,N,_), not beyond(G,J,N) }.
missing(Pool,From,To,A) :- off(Pool,From,To,A).
missing(G,From,To,Sum) :- team(G), member(G,Any), off(Any,From,To,_),
                          Sum = #sum { A,Pool : member(G,Pool), off(Pool,From,To,A) }.
closed(1,Pool,From,To,A) :- missing(Pool,From,To,A).
closed(-1,Pool,-To,-From,A) :- missing(Pool,From,To,A).

% limit(W,J,T,K): J ends by T, according to step K or the instance (K = 0).
limit(1,J,D+L,0) :- deadline(J,D), suppose(L).
limit(1,J,T,0) :- hard(J,T).
limit(-1,J,-R,0) :- release(J,R).
limit(W,J,W*T,K) :- step(K,W,J,T).
% due(K,W,J,T): the least such T before step K.
due(K,W,J,T) :- asks(K,W,J), T = #min { D : limit(W,J,D,Known), Known < K }, T < #sup.

% A timed job may hold someone who takes leave. fits(Q,S) gives the latest start of a question
% Q = q(W,J,D,P,Who): P slots of its work before D, with what it surely holds and Who, or all it may.
timed(J) :- sure(J,Pool,_), takes_leave(Pool).
timed(J) :- choice(J,_,Pool), takes_leave(Pool).
question(q(W,J,D,P,none)) :- limit(W,J,D,_), timed(J), length(J,P).
question(q(W,J,D,P,with(Pool))) :- limit(W,J,D,_), timed(J), length(J,P), choice(J,_,Pool).
question(q(W,J,Claim,P-1,all)) :- chain(_,W,J,I,Claim), tied(W,J,start,I,_,_), length(J,P).
with(J,(none;all),Pool) :- sure(J,Pool,_), takes_leave(Pool).
with(J,with(Other),Pool) :- with(J,none,Pool), choice(J,_,Other).
with(J,(with(Pool);all),Pool) :- choice(J,_,Pool), takes_leave(Pool).
left(Q,D,P) :- question(Q), Q = q(_,_,D,P,_).
last_leave(Q,T,From,To) :- left(Q,T,P), Q = q(W,J,_,_,Who), To > T-P,
                           (To,From) = #max { (E,B) : with(J,Who,Pool), closed(W,Pool,B,E,_), B < T }.
left(Q,From,P) :- left(Q,T,P), last_leave(Q,T,From,To), Q = q(_,J,_,_,_), T <= To : pauses(J).
left(Q,From,P-(T-To)) :- left(Q,T,P), last_leave(Q,T,From,To), Q = q(_,J,_,_,_), pauses(J), To < T.
fits(Q,T-P) :- left(Q,T,P), not last_leave(Q,T,_,_).

% last(W,J,D,S): a job that ends by D starts by S. For N lists that are alike it needs N members.
differ(J,N,M;J,M,N) :- choice(J,N,Pool), choice(J,M,_), not choice(J,M,Pool).
alike(J,N,Count) :- choice(J,N,_), Count = #count { M : choice(J,M,_), not differ(J,N,M) }.
last(W,J,D,D-P) :- limit(W,J,D,_), length(J,P).
last(W,J,D,S) :- fits(q(W,J,D,_,none),S).
last(W,J,D,S) :- fits(q(W,J,D,P,with(Any)),S), choice(J,N,Any), alike(J,N,Count),
                 #count { Pool : choice(J,N,Pool), fits(q(W,J,D,P,with(Pool)),T), T > S } < Count.
last(1,J,D,T) :- limit(1,J,D,_), fixed(J,T).

% Chained: the neighbour would end too late.
chain(K,W,J,I,W*T) :- step(K,W,J,T), because(K,chained(I)).
latest(K,end,D;K,start,S) :- chain(K,W,_,I,_), limit(W,I,D,Known), Known < K, last(W,I,D,S).
holds(K) :- chain(K,W,J,I,Claim), next(W,J,I,L), latest(K,start,S), S-L <= Claim.
% A tie may leave from the job's start, which comes no sooner than its slowest way would have it.
opposite(start,end;end,start).
tied(1,I,A,J,B,L) :- tie(I,A,J,B,L).
tied(-1,J,NotB,I,NotA,L) :- tie(I,A,J,B,L), opposite(A,NotA), opposite(B,NotB).
holds(K) :- chain(K,W,J,I,Claim), tied(W,J,end,I,B,L), latest(K,B,T), T-L <= Claim.
holds(K) :- chain(K,W,J,I,Claim), tied(W,J,start,I,B,L), latest(K,B,T), pauses(J),
            fits(q(W,J,Claim,_,all),S), T-L < S.

% Followers: those that wait, as far as they must start before E, and how long they run by then.
% Forced steps that start from the same jobs share one search, which knows the steps before G.
offered(via(G),G,W,W*D,I) :- step(K,W,_,_), because(K,forced(_,D,G)), via(G,I).
offered(own(K),K,W,E,I) :- interval(K,W,_,B,E), because(K,window(_,_,_)), step(K,W,J,T), W*T+1 >= B,
                           crowds(K,I), waits(W,J,I).
offered(S,K,W,E,I) :- follows(S,K,W,E,J,_), waits(W,J,I).
ending(S,K,W,E,J,D,P) :- offered(S,K,W,E,J), length(J,P), limit(W,J,D,Known), Known < K, D-P < E.
follows(S,K,W,E,J,P) :- ending(S,K,W,E,J,D,P), D <= E.
follows(S,K,W,E,J,P+E-D) :- ending(S,K,W,E,J,D,P), D > E.

% Forced: they would have too little time between the job's end and D.
count(G,W,Pool,W*D) :- step(K,W,_,_), because(K,forced(Pool,D,G)).
longest(G,W,E,J,N) :- follows(via(G),G,W,E,J,_), N = #max { X : follows(via(G),G,W,E,J,X) }.
counted(G,W,Pool,E,Sum) :- count(G,W,Pool,E), Sum = #sum { A*N,J : longest(G,W,E,J,N), takes(J,Pool,A) }.
cites(K,W,J,I) :- step(K,W,J,_), because(K,forced(_,_,G)), via(G,I).
stray(K) :- cites(K,W,J,I), not waits(W,J,I).
work(K,W,Pool,W*T+1,W*D,Sum) :- step(K,W,_,T), because(K,forced(Pool,D,G)), G <= K, not stray(K),
                                counted(G,W,Pool,W*D,Sum).

% Intervals, in the step's own direction. The last step comes after all that have a number.
span(K,W,Pool,From,To) :- step(K,W,_,_), because(K,window(Pool,From,To)).
span(K,W,Pool,From,To) :- step(K,W,_,_), because(K,blocked(Pool,From,To)).
span(last,1,Pool,From,To) :- ends(overload(Pool,From,To)).
interval(K,1,Pool,From,To) :- span(K,1,Pool,From,To).
interval(K,-1,Pool,-To,-From) :- span(K,-1,Pool,From,To).
crowds(last,J) :- ends(overload(Pool,_,_)), takes(J,Pool,_).
asks(K,(1;-1),J) :- crowds(K,J).
asks(K,W,J) :- span(K,W,_,_,_), step(K,W,J,_).
asks(last,(1;-1),J) :- ends(empty(J)).

% at(K,T,X): X is the time T, less the leave before it if the pool is one resource that takes any.
has_axis(K) :- span(K,_,Pool,_,_), takes_leave(Pool).
point(K,(B;E)) :- interval(K,_,_,B,E).
point(K,(-R;D)) :- interval(K,W,_,_,_), crowds(K,J), due(K,-W,J,R), due(K,W,J,D).
point(K,(W*T+1;D)) :- because(K,window(_,_,_)), step(K,W,J,T), due(K,W,J,D).
at(K,T,T) :- point(K,T), not has_axis(K).
at(K,T,T-Lost) :- point(K,T), has_axis(K), span(K,W,Pool,_,_),
                  Lost = #sum { To-From,From : closed(W,Pool,From,To,_), To <= T;
                                X,From : closed(W,Pool,From,To,_), From < T, T < To, X = T-From }.
% In a team it is unknown who is off, so a job that pauses may work anywhere in its window.
scattered(K,J) :- span(K,_,Pool,_,_), team(Pool), takes(J,Pool,_), pauses(J).
% lies(K,J,First,Last): the job's window; for the step's own job, were the claim false.
lies(K,J,First,Last) :- interval(K,W,_,_,_), crowds(K,J), due(K,-W,J,R), due(K,W,J,D),
                        at(K,-R,First), at(K,D,Last).
lies(K,J,Past-P,Last) :- because(K,window(_,_,_)), step(K,W,J,T), length(J,P), due(K,W,J,D),
                         at(K,W*T+1,Past), at(K,D,Last), not scattered(K,J).
% spends(K,J,N): it runs at least N slots inside the interval.
within(K,B,E) :- interval(K,_,_,From,To), at(K,From,B), at(K,To,E).
spends(K,J,P) :- within(K,B,E), lies(K,J,First,Last), length(J,P), B <= First, Last <= E.
spends(K,J,N) :- within(K,B,E), lies(K,J,First,Last), length(J,P), not scattered(K,J),
                 N = #min { X : X = (P; E-B; First+P-B; E-Last+P) }, N > 0.
spends(K,J,N) :- within(K,B,E), lies(K,J,First,Last), length(J,P), scattered(K,J),
                 N = #min { X : X = (P; First+P-B; E-Last+P; First+P-B+E-Last) }, N > 0.
spends(K,J,N) :- follows(own(K),K,_,_,J,N).

% Window steps and the overload: all that must run inside the interval is too much.
most(K,J,N) :- spends(K,J,_), N = #max { X : spends(K,J,X) }.
work(K,W,Pool,B,E,Sum) :- interval(K,W,Pool,B,E), Sum = #sum { A*N,J : most(K,J,N), takes(J,Pool,A) },
                          not because(K,blocked(_,_,_)).
lost(K,From,To,A*N) :- work(K,W,Pool,B,E,_), closed(W,Pool,From,To,A),
                       N = #min { X : X = (To-From; E-B; To-B; E-From) }, N > 0.
holds(K) :- work(K,_,Pool,B,E,Sum), Sum > 0, size(Pool,C),
            Lost = #sum { N,From,To : lost(K,From,To,N) }, (Sum+Lost+C-1)/C > E-B.

% Blocked: every slot of the interval is too full for the job, which cannot wait until after it.
% A job may be paused there, and then holds what is off.
fills(K,I) :- because(K,blocked(_,_,_)), interval(K,W,_,B,E), crowds(K,I), due(K,W,I,D), due(K,-W,I,R),
              last(W,I,D,S), S <= B, last(-W,I,R,U), E <= -U.
may_pause(K) :- because(K,blocked(Pool,_,_)), has_people(Pool), pauses(I), takes(I,Pool,_), crowds(K,I).
may_pause(K) :- because(K,blocked(Pool,_,_)), has_people(Pool), pauses(J), step(K,_,J,_).
has_people(Pool) :- takes_leave(Pool).
has_people(Pool) :- team(Pool).
holds(K) :- step(K,W,J,T), because(K,blocked(_,_,_)), interval(K,W,Pool,B,E), B < E, B <= W*T,
            due(K,W,J,D), last(W,J,D,S), S < E, takes(J,Pool,Own), size(Pool,C),
            #sum { A,I : fills(K,I), I != J, takes(I,Pool,A);
                   A,From,To : closed(W,Pool,From,To,A), From <= B, E <= To, not may_pause(K) } > C-Own.

% The other contradiction: a job has less time than it takes.
holds(last) :- ends(empty(J)), due(last,1,J,D), due(last,-1,J,R), last(1,J,D,S), S < -R.

% A step must hold, be the only one with its number, and use numbers that cannot wrap.
unproved(K) :- step(K,_,_,_), not holds(K).
unproved(K) :- step(K,_,_,_), #count { W,J,T : step(K,W,J,T); Why : because(K,Why) } != 2.
unproved(K) :- step(K,_,_,_), K <= 0.
unproved(K) :- step(K,_,_,_), K > 500000000.
unproved(last) :- #count { Why : ends(Why); Why,0 : because(last,Why) } > 1.
unproved(last) :- #count { L : suppose(L) } > 1.
unproved(last) :- loose(_).
stated(K,T) :- step(K,_,_,T).
stated(K,D) :- because(K,forced(_,D,_)).
stated(K,(From;To)) :- span(K,_,_,From,To).
stated(last,L) :- suppose(L).
unproved(K) :- stated(K,T), T < -500000000.
unproved(K) :- stated(K,T), T > 500000000.

lower_bound(L+1) :- suppose(L), ends(_), holds(last), not unproved(_).
no_schedule :- not suppose(_), ends(_), holds(last), not unproved(_).
lower_bound(0) :- not job(_).

#show unproved/1.
#show lower_bound/1.
#show no_schedule/0.
