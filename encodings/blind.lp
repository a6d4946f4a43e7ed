% Add to search.lp and tally.lp: windows from the bare instance, for a schedule with no job more
% than `late` late (set it with -c late=L, or -c late=any). It uses no number that Python derived.

#const late = 0.
#defined job/1. #defined deadline/2. #defined release/2. #defined hard/2.

% Some best schedule never waits needlessly. Once every job is released and all time off is over,
% it then begins each job within the time that all jobs and lags take one after the other.
span(S) :- S = #sum { P,J : length(J,P); L,I,J : lag(I,J,L), L > 0 }.
settled(T) :- T = #max { R : release(_,R); To : off(_,_,To,_) }, job(_).
cap(J,T+S) :- job(J), settled(T), span(S).
cap(J,D+late-P) :- deadline(J,D), length(J,P), late != any.
cap(J,T-P) :- hard(J,T), length(J,P).

% A job is not ready before its own release, or that of a job which must have started first.
waits(J,R) :- release(J,R).
waits(J,R) :- waits(I,R), lag(I,J,L), length(I,P), P+L >= 0.
ready(J,R) :- job(J), R = #max { T : waits(J,T) }.
% Where all are unit jobs on identical machines, each starts within the span of being ready.
mixed :- length(_,P), P != 1.
mixed :- lag(_,_,L), L != 0.
mixed :- capacity(Pool,_), Pool != machines.
mixed :- off(_,_,_,_).
cap(J,R+S-1) :- ready(J,R), span(S), not mixed.

% These windows cannot express choices or pauses. For such jobs, `facts` exports a whole program.
#defined list/2. #defined pauses/1.
has_people :- list(_,_).
has_people :- pauses(_).
#show "jobs choose or pause, so nothing was searched: run program.lp instead" : has_people.

window(J,R,Last) :- ready(J,R), Last = #min { T : cap(J,T) }, not has_people.
counted(machines,120) :- capacity(machines,_), not mixed.
counted(machines,4) :- capacity(machines,_), mixed.
