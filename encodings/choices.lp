% Add to search.lp where jobs choose among resources, or among machines that differ.
%
% Facts: quota(J,Set,Least,Most)  J chooses so many of the pools in a set
%        among(Set,Pool)

#defined quota/4. #defined among/2. #defined excused/3.

% Generate. A job keeps its choice from start to end.
option(J,Pool) :- quota(J,Set,_,_), among(Set,Pool).
{ chosen(J,Pool) } :- option(J,Pool).

% Define. search.lp counts these along with the jobs that have no choice.
offered(Pool,T,J) :- open(T,J), option(J,Pool), not excused(Pool,T,J).
occupies(J,Pool,T) :- offered(Pool,T,J), running(J,T), chosen(J,Pool).
watched(Pool,T) :- offered(Pool,T,_).

% Test.
:- quota(J,Set,Least,_), #count { Pool : chosen(J,Pool), among(Set,Pool) } < Least.
:- quota(J,Set,_,Most), #count { Pool : chosen(J,Pool), among(Set,Pool) } > Most.
