% The lab in the south holds two tests at a time.
:- slot(T), #count { J : running(J,T), attr(J,"site","south"), attr(J,"kind","test") } > 2.
