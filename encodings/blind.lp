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
window(J,R,Last) :- ready(J,R), size(N), Last = #min { R+N-1; D+late-1 : deadline(J,D) }.
