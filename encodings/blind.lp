% Add to search.lp and tally.lp: windows from the bare instance, for a schedule with no job more
% than `late` late (set it with -c late=L). It uses no number that Python derived.

#const late = 0.
#defined job/1. #defined deadline/2. #defined release/2.

% A job is not ready before its own release, or that of an ancestor.
waits(J,R) :- release(J,R).
waits(J,R) :- waits(I,R), before(I,J).
ready(J,R) :- job(J), R = #max { T : waits(J,T) }.

% Some best schedule never idles needlessly, and there a job starts within N slots of being ready.
size(N) :- N = #count { J : job(J) }.
cap(J,R+N-1) :- ready(J,R), size(N).
cap(J,D+late-1) :- deadline(J,D).
window(J,R,Last) :- ready(J,R), Last = #min { T : cap(J,T) }.
