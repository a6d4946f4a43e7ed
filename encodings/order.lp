% The question of search.lp, asked by order: which of two jobs that want the same pool goes first?
% The times are left to difference constraints, so the length of a slot does not matter.
% It needs clingo-dl, which gives each start as the value of t(J).
%
% Facts: those of search.lp, choices.lp and pauses.lp, and
%        mode(J,C,From,To,Length)  on calendar C, a job that pauses takes so long from these starts

#defined window/3. #defined length/2. #defined lag/3. #defined capacity/2. #defined needs/3.
#defined off/4. #defined quota/4. #defined among/2. #defined pausing/3. #defined keeps/3.
#defined away/3. #defined part/2. #defined slowest/2. #defined mode/5.

% clingo-dl adds times in 32 bits. Rather than risk a false answer, say so and ask nothing.
too_large :- window(J,First,Last), length(J,P), |First| + |Last+P| > 200000000.
too_large :- lag(_,_,L), |L| > 200000000.
too_large :- off(_,From,To,_), |From| + |To| > 200000000.
#show "the times are too large, so nothing was searched" : too_large.

starts(J,First,Last) :- window(J,First,Last), not too_large.
&diff { 0 - t(J) } <= -First :- starts(J,First,_).
&diff { t(J) - 0 } <= Last :- starts(J,_,Last).
&diff { t(I) - t(J) } <= -P-L :- lag(I,J,L), length(I,P), starts(I,_,_).

% Choices.
option(J,Pool) :- quota(J,Set,_,_), among(Set,Pool).
{ chosen(J,Pool) } :- option(J,Pool).
:- quota(J,Set,Least,_), #count { Pool : chosen(J,Pool), among(Set,Pool) } < Least.
:- quota(J,Set,_,Most), #count { Pool : chosen(J,Pool), among(Set,Pool) } > Most.

% Pauses. A job's mode suits what it chose, and says how far its end is from its start.
{ works(J,C,From) : mode(J,C,From,_,_) } = 1 :- pausing(J,_,_).
:- works(J,C,_), part(C,Pool), option(J,Pool), not chosen(J,Pool).
:- works(J,C,_), slowest(J,S), part(S,Pool), not part(C,Pool), chosen(J,Pool).
&diff { 0 - t(J) } <= -From :- works(J,_,From).
&diff { t(J) - 0 } <= To :- works(J,C,From), mode(J,C,From,To,_).
lasts(J,Length) :- works(J,C,From), mode(J,C,From,_,Length).
&diff { t(J) - t(E) } <= -P :- pausing(J,E,P).
&diff { t(J) - t(E) } <= -Length :- lasts(J,Length), pausing(J,E,_).
&diff { t(E) - t(J) } <= Length :- lasts(J,Length), pausing(J,E,_).

% An item is a job, or a stretch in which a pool lacks some amount. It ends at t(E) + P.
item(J,First,Last,J,P) :- starts(J,First,Last), length(J,P), P > 0.
item(J,First,Last,E,0) :- window(J,First,Last), pausing(J,E,_).
item(gap(Pool,From),From,From,gap(Pool,From),To-From) :- off(Pool,From,To,_), not too_large.
starts(gap(Pool,From),From,From) :- off(Pool,From,_,_), not too_large.
reach(I,First,Last+P) :- item(I,First,Last,I,P).
reach(J,First,Last) :- window(J,First,_), pausing(J,E,_), window(E,_,Last).

wants(Pool,J,A) :- needs(J,Pool,A).
wants(Pool,J,A) :- keeps(J,Pool,A).
wants(Pool,gap(Pool,From),A) :- off(Pool,From,_,A).
holds(Pool,I) :- wants(Pool,I,_).
may_want(Pool,I,A) :- wants(Pool,I,A).
may_want(Pool,J,1) :- option(J,Pool).
holds(Pool,J) :- chosen(J,Pool).
leave(gap(Pool,From)) :- off(Pool,From,_,_), away(Pool,Begin,End), Begin <= From, From < End.
excused(J,G;G,J) :- pausing(J,_,_), may_want(Pool,J,_), leave(G), G = gap(Pool,_).

% Two items are rivals if they could meet in a pool. They clash if it cannot hold both.
rivals(Pool,I,J,A+B) :- may_want(Pool,I,A), may_want(Pool,J,B), I < J, not excused(I,J),
                        reach(I,From,To), reach(J,Since,Until), Since < To, From < Until.
clash(I,J) :- rivals(Pool,I,J,Sum), capacity(Pool,C), Sum > C, holds(Pool,I), holds(Pool,J).
sure_clash(I,J) :- rivals(Pool,I,J,Sum), capacity(Pool,C), Sum > C, wants(Pool,I,_), wants(Pool,J,_).
near(Pool,I,J;Pool,J,I) :- rivals(Pool,I,J,Sum), capacity(Pool,C), Sum <= C, not sure_clash(I,J).

% ahead(I,J): I starts first, or with J if it is the lesser. before(I,J): it ends before J starts.
{ ahead(I,J) } :- rivals(_,I,J,_).
ahead(J,I) :- rivals(_,I,J,_), not ahead(I,J).
before(I,J) :- clash(I,J), ahead(I,J).
before(J,I) :- clash(I,J), ahead(J,I).
{ before(I,J) } :- near(_,I,J), ahead(I,J).
&diff { t(E) - t(J) } <= -P :- before(I,J), item(I,_,_,E,P).
&diff { t(I) - t(J) } <= 0 :- near(_,I,J), ahead(I,J), I < J.
&diff { t(I) - t(J) } <= -1 :- near(_,I,J), ahead(I,J), I > J.

% The load of a pool rises only as an item starts, so it is enough to count what runs then.
:- may_want(Pool,J,Own), holds(Pool,J), capacity(Pool,C),
   #sum { A,I : near(Pool,I,J), may_want(Pool,I,A), holds(Pool,I), ahead(I,J), not before(I,J) } > C-Own.

#show chosen/2.
