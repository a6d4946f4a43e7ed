% Add to search.lp and rules.lp to place jobs as the greedy does, but under the rules: the most
% urgent first, and each as early as it can be. It needs clingo's option --heuristic=Domain.
%
% Facts: urgency(J,U)  the larger U is, the sooner J is placed
%        optional(J)   J is left out if it fits nowhere in its window
%        awaits(J,I)   J is left out if I is

#defined urgency/2. #defined awaits/2. #defined pausing/3.

{ started(J,Last) } :- optional(J), window(J,_,Last).
left_out(J) :- optional(J), window(J,_,Last), not started(J,Last).
absent(N) :- left_out(J), name(J,N).
:- awaits(J,I), left_out(I), not left_out(J).

% The end of a job that pauses goes with the job.
optional(E) :- optional(J), pausing(J,E,_).
awaits(J,E; E,J) :- optional(J), pausing(J,E,_).
urgency(E,U) :- urgency(J,U), pausing(J,E,_).

#heuristic started(J,T) : urgency(J,U), window(J,First,Last), T = First..Last. [U,true]
% What cannot be judged yet is still best avoided. Levels have 16 bits.
#heuristic broken(rule(K,Jobs)) : unsure(K), broken(rule(K,Jobs)). [32000,false]
