% Finds a schedule in which every job starts inside its window, or shows that there is none.
%
% Facts: window(J,First,Last)  J starts in a slot from First to Last
%        length(J,P)           and runs for P slots
%        lag(I,J,L)            J starts L or more slots after I has ended; L may be negative
%        capacity(Pool,C)      the machines are a pool, and so is each resource
%        needs(J,Pool,A)       J holds that amount of it while it runs
%        off(Pool,From,To,A)   that amount is missing from one time to the other
%        optional(J)           J need not start at all; see early.lp
%        counted(Pool,Spread)  its work is counted; see tally.lp

#defined window/3. #defined length/2. #defined lag/3. #defined optional/1.
#defined capacity/2. #defined needs/3. #defined off/4. #defined counted/2.
#defined chosen/2. #defined occupies/3. % See choices.lp.

% Generate. started(J,T): J starts in slot T or earlier.
{ started(J,First..Last-1) } :- window(J,First,Last).
started(J,Last) :- window(J,First,Last), First <= Last, not optional(J).

% Define.
open(T,J) :- window(J,First,Last), length(J,P), P > 0, T = First..Last+P-1.
time(T) :- open(T,_).
running(J,T) :- started(J,T), length(J,P), P > 0, not started(J,T-P).
running(J,T) :- window(J,_,Last), started(J,Last), length(J,P), T = Last+1..Last+P-1,
                not started(J,T-P).
wants(Pool,T,J,A) :- open(T,J), needs(J,Pool,A).
watched(Pool,T) :- wants(Pool,T,_,_).
watched(Pool,T) :- counted(Pool,_), time(T).
room(Pool,T,C-Lost) :- watched(Pool,T), capacity(Pool,C),
                       Lost = #sum { A,From,To : off(Pool,From,To,A), From <= T, T < To }.

% Test.
:- window(_,First,Last), First > Last.
:- started(J,T), window(J,_,Last), T < Last, not started(J,T+1).
:- lag(I,J,L), window(I,_,Last), length(I,P), started(J,T), T-L-P < Last, not started(I,T-L-P).
:- room(Pool,T,C), #sum { A,J : wants(Pool,T,J,A), running(J,T); 1,J : occupies(J,Pool,T) } > C.

% Display.
#show.
#show start(J,T) : started(J,T), not started(J,T-1).
#show chosen(J,Pool) : chosen(J,Pool).
