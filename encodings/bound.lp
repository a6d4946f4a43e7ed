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
% via/2 and crowds/2 only say where to look: what each job adds is worked out here.
% Multiplying times by W = -1 turns releases into deadlines, so one set of rules serves both.

#defined job/1. #defined release/2. #defined deadline/2. #defined hard/2. #defined length/2.
#defined lag/3. #defined capacity/2. #defined needs/3. #defined off/4.
#defined suppose/1. #defined step/4. #defined because/2. #defined ends/1.
#defined group/2. #defined via/2. #defined crowds/2.

next(1,I,J,L) :- lag(I,J,L).
next(-1,J,I,L) :- lag(I,J,L).
waits(W,J,I) :- next(W,J,I,L), L >= 0.

% A group is a pool of size 1 if any two of its jobs are linked, or together overfill a pool.
follower(I,J) :- group(_,I), waits(1,I,J).
follower(I,K) :- follower(I,J), waits(1,J,K).
pair(G,I,J) :- group(G,I), group(G,J), I < J.
clash(I,J) :- pair(_,I,J), needs(I,Pool,A), needs(J,Pool,B), capacity(Pool,C), A+B > C.
loose(G) :- pair(G,I,J), not clash(I,J), not follower(I,J), not follower(J,I).
size(G,1) :- group(G,_), not loose(G), not capacity(G,_).
takes(J,G,1) :- group(G,J), not capacity(G,_).
size(Pool,C) :- capacity(Pool,C).
takes(J,Pool,A) :- needs(J,Pool,A).

% limit(W,J,T,K): J ends by T, according to step K or the instance (K = 0).
limit(1,J,D+L,0) :- deadline(J,D), suppose(L).
limit(1,J,T,0) :- hard(J,T).
limit(-1,J,-R,0) :- release(J,R).
limit(W,J,W*T,K) :- step(K,W,J,T).
% due(K,W,J,T): the least such T before step K.
due(K,W,J,T) :- asks(K,W,J), T = #min { D : limit(W,J,D,Known), Known < K }, T < #sup.

% Chained: the neighbour would end too late.
chain(K,W,J,I,W*T) :- step(K,W,J,T), because(K,chained(I)).
holds(K) :- chain(K,W,J,I,Claim), next(W,J,I,L), length(I,P), limit(W,I,D,Known), Known < K,
            D-P-L <= Claim.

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

% lies(K,J,First,Last): the job's window; for the step's own job, were the claim false.
lies(K,J,-R,D) :- interval(K,W,_,_,_), crowds(K,J), due(K,-W,J,R), due(K,W,J,D).
lies(K,J,W*T+1-P,D) :- because(K,window(_,_,_)), step(K,W,J,T), length(J,P), due(K,W,J,D).
% spends(K,J,N): it runs at least N slots inside the interval.
spends(K,J,P) :- interval(K,_,_,B,E), lies(K,J,First,Last), length(J,P), B <= First, Last <= E.
spends(K,J,N) :- interval(K,_,_,B,E), lies(K,J,First,Last), length(J,P),
                 N = #min { X : X = (P; E-B; First+P-B; E-Last+P) }, N > 0.
spends(K,J,N) :- follows(own(K),K,_,_,J,N).

% Window steps and the overload: all that must run inside the interval is too much.
most(K,J,N) :- spends(K,J,_), N = #max { X : spends(K,J,X) }.
work(K,W,Pool,B,E,Sum) :- interval(K,W,Pool,B,E), Sum = #sum { A*N,J : most(K,J,N), takes(J,Pool,A) },
                          not because(K,blocked(_,_,_)).
closed(1,Pool,From,To,A) :- off(Pool,From,To,A).
closed(-1,Pool,-To,-From,A) :- off(Pool,From,To,A).
lost(K,From,To,A*N) :- work(K,W,Pool,B,E,_), closed(W,Pool,From,To,A),
                       N = #min { X : X = (To-From; E-B; To-B; E-From) }, N > 0.
holds(K) :- work(K,_,Pool,B,E,Sum), Sum > 0, size(Pool,C),
            Lost = #sum { N,From,To : lost(K,From,To,N) }, (Sum+Lost+C-1)/C > E-B.

% Blocked: every slot of the interval is too full for the job, which cannot wait until after it.
holds(K) :- step(K,W,J,T), because(K,blocked(_,_,_)), interval(K,W,Pool,B,E), B < E, B <= W*T,
            due(K,W,J,D), length(J,P), D-P < E, takes(J,Pool,Own), size(Pool,C),
            #sum { A,I : spends(K,I,E-B), I != J, takes(I,Pool,A);
                   A,From,To : closed(W,Pool,From,To,A), From <= B, E <= To } > C-Own.

% The other contradiction: a job has less time than it takes.
holds(last) :- ends(empty(J)), due(last,1,J,D), due(last,-1,J,R), length(J,P), D+R < P.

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
