% The designer also writes the docs and the legal text, and does one job at a time.
own("design"; "docs"; "legal").
:- own(I), own(J), I != J, running(I,T), running(J,T).
