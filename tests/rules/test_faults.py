import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import p2asp
from p2asp import InputError, Instance, Job
from p2asp.asp.inquiry import ask_once
from p2asp.asp.question import Question
from p2asp.rules.loading import Rules, RuleSet
from p2asp.runtime.limits import Clock
from p2asp.search.stages import Search

INSTANCE = Instance([Job("build", attributes={"team": "qa", "size": 10**12}), Job("7")])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (':- start("build",T) T < 3.', "syntax error"),
        (':- start("build",T)', "full stop"),
        (":- start(“build”,0).", "unexpected"),
        (':- strat("build",0).', 'unknown predicate strat/2; did you mean "start/2"'),
        (':- start("build").', "unknown predicate start/1"),
        ('befor("build","7").', "misspelling of before"),
        (':- start("biuld",0).', 'unknown job "biuld"; did you mean "build"'),
        (':- start(("build";"x"),0).', 'unknown job "x"'),
        (':- start(J,0), J = "x".', 'unknown job "x"'),
        ('urgent("x"). :- urgent(J), start(J,1).', 'unknown job "x"'),
        ('#const who = "x". :- start(who,0).', 'unknown job "x"'),
        (":- start(build,0).", 'write "build" in quotes'),
        (":- start(7,0).", 'write "7" in quotes'),
        (":- start(J,0), attr(J,team,_).", 'write "team" in quotes'),
        (":- start(_,T), T < limit.", "the name limit means nothing"),
        (':- start(_,"3").', "a number belongs here"),
        (':- start(J,T), attr(J,"team",X), T < X+1.', "operation undefined"),
        (":- not start(J,0).", "unsafe variable J"),
        ("not start(_,0) :- job(_).", "unsafe variable _ in a head"),
        (":- start(_,4294967296).", "at most 500,000,000"),
        ('start("build",0).', "cannot define start/2"),
        ("{ machine(3) }.", "cannot define machine/1"),
        ('before("7","build") ; x.', "cannot define before/2"),
        (':- -start("7",0).', "never true"),
        ("#script (python)\nimport os\n#end.", "#script is refused"),
        ('#include "other.lp".', "#include is refused"),
        (":- start(_,@f()).", "cannot run code"),
        (":~ start(_,T). [T]", "cannot optimise"),
        ("#program later. :- job(_).", "only #program base"),
        ('#external start("7",9).', "#external is not supported"),
        ("#const a = b. #const b = a. :- start(_,a).", "defines itself"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(text, message, rules):
    with pytest.raises(InputError, match=r"my\.lp:2: ") as fault:
        p2asp.solve(INSTANCE, rules=rules("% ж #script in a comment is harmless\n" + text))
    assert message in str(fault.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (':- start(J,0), attr(J,"taem",_).', 'no job has the attribute "taem"; did you mean'),
        (':- start(J,0), attr(J,"team","QA").', 'no job has "team" equal to "QA"'),
        ('% :- start("build",0).', "my.lp holds no rule"),
        (":- on(_,3).", "there is no machine 3"),
        ("spare(1). #show spare/1.", "spare/1 is defined, but no rule uses it"),
    ],
)
def test_what_may_be_a_slip_gets_a_warning(text, message, rules):
    assert message in p2asp.solve(INSTANCE, rules=rules(text)).notes[-1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_line_end_closes_a_comment(line_end, encoding, tmp_path):
    (tmp_path / "my.lp").write_bytes(f"% Wait.{line_end}:- start(_,0).".encode(encoding))
    assert p2asp.solve(INSTANCE, rules=[tmp_path / "my.lp"]).lmax == 2


def test_a_number_that_would_wrap_is_refused_only_if_rules_read_it(rules):
    with pytest.raises(InputError, match='job "build": rules see its attribute "size"'):
        p2asp.solve(INSTANCE, rules=rules(':- start(J,T), attr(J,"size",S), T > S.'))
    assert p2asp.solve(INSTANCE, rules=rules(':- start(J,0), attr(J,"team","qa").')).lmax == 2


WORDS = [
    *("start(J,T)", "slot(T)", 'attr(J,"team",V)', "p(J)", "-p(1)", "not ", "T", "J", "1", '"7"'),
    *(":-", ",", ".", ";", ":", "{", "}", "(", ")", "<", "=", "+", "..", "|", "#count", "#sum"),
    *("#true", "#const a=", "a", "\n", "%", "ж", "&x", '"'),
]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(WORDS), max_size=9).map(" ".join) | st.text(max_size=20))
def test_any_text_ends_in_a_program_or_a_clean_error(text):
    with contextlib.suppress(InputError):
        rules = RuleSet(files=(Rules(text + "."),))
        with Search(INSTANCE, 2, rules, Clock(None)) as search, contextlib.suppress(InputError):
            program, problem = search.judge.program, search.judge.problem
            question = Question(problem, {0: 0, 1: 0}, {0: 2, 1: 2}, rules=program)
            assert ask_once(search.solver, question, None)[0] is not None
