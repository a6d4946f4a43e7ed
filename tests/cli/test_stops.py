"""A first stop after the reading still delivers the result, and a second ends the command."""

import signal
from contextlib import ExitStack
from pkgutil import resolve_name

import pytest

import p2asp
from p2asp import Instance, Job

LATE = Instance([Job(name, 1) for name in "abc"])
WHAT_IFS = [
    "explanation.what_ifs.solve_with",
    "explanation.what_ifs.Reading.of",
    "explanation.later_deadlines._confirm",
    "explanation.remedies.finish",
]
EXPLAIN = [*WHAT_IFS, "explanation.explain.find_cause", "explanation.explain.as_text"]
REPORT = [*WHAT_IFS, "page.report.machine_curve", "page.report.job_details"]
STAGES = {
    "solve": ["cli.solve.with_reminder", "cli.solve.write_atomically", "cli.solve.gantt_text"],
    "audit": ["cli.audit.audit_with", "cli.audit._for_people"],
    "explain": ["cli.explain.with_reminder", *EXPLAIN],
    "report": ["cli.report.with_reminder", *REPORT, "cli.report.write_atomically"],
}
EVERY_STAGE = [(command, stage) for command, stages in STAGES.items() for stage in stages]
OUTPUTS = {"solve": "result.json", "report": "page.html"}


@pytest.fixture
def stop_at(monkeypatch):
    """Raises signals when a function is first called. What it returns is empty once they came."""

    def arrange(stage, *signals):
        function, waiting = resolve_name(f"p2asp.{stage}"), list(signals)

        def stopped(*arguments, **options):
            with ExitStack() as stack:  # The second comes even if the first one raises.
                while waiting:
                    stack.callback(signal.raise_signal, waiting.pop())
            return function(*arguments, **options)

        monkeypatch.setattr(f"p2asp.{stage}", stopped)
        return waiting

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job has none.
    yield arrange
    signal.signal(signal.SIGINT, usual)


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "jobs.json").write_text(LATE.to_json())
    return lambda name: cli(name, "jobs.json", *(["-o", OUTPUTS[name]] if name in OUTPUTS else []))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize(("command", "stage"), EVERY_STAGE)
def test_a_first_stop_delivers(run, stop_at, tmp_path, command, stage, stop):
    waiting = stop_at(stage, stop)
    done = run(command)
    assert not waiting
    assert done.code in (0, 3)
    assert done.out.endswith("\n")
    if command == "solve":
        assert p2asp.verify(LATE, p2asp.Result.from_json((tmp_path / "result.json").read_text()))
    elif command == "report":
        assert (tmp_path / "page.html").read_text().endswith("</html>\n")


@pytest.mark.parametrize(("command", "stage"), EVERY_STAGE)
def test_a_second_ctrl_c_ends_the_command(run, stop_at, command, stage):
    stop_at(stage, signal.SIGINT, signal.SIGINT)
    done = run(command)
    assert (done.code, done.out) == (130, "")


@pytest.mark.parametrize("command", STAGES)
def test_the_reading_can_be_stopped(run, stop_at, command):
    stop_at("model.instance.precedence_of", signal.SIGTERM)
    assert run(command).code == 143


@pytest.mark.parametrize("stage", EXPLAIN)
def test_explain_gives_its_caller_the_result(stop_at, stage):
    stop_at(stage, signal.SIGINT)
    with pytest.raises(p2asp.Interrupted) as stop:
        p2asp.explain(LATE)
    assert stop.value.result.lmax == 1


@pytest.mark.parametrize("stage", [*REPORT, "page.report.write_atomically"])
def test_report_writes_its_page_before_it_raises(stop_at, tmp_path, stage):
    stop_at(stage, signal.SIGINT)
    with pytest.raises(p2asp.Interrupted):
        p2asp.report(LATE, output=tmp_path / "page.html")
    assert (tmp_path / "page.html").read_text().endswith("</html>\n")
