from esokernel import Session
from esokernel.insight.trace import STACK_ROWS, STEPS_AT_EACH_END, Tracer
from esokernel.session import Console
from esokernel.views.trace import moment_html, steps_view


def traced(language, code):
    session = Session(language)
    tracer = Tracer(session.language)
    session.execute(code, Console(tracer.note_output), watcher=tracer)
    return tracer.finish(code, 0, None)


def test_each_step_has_its_place_stack_and_output():
    trace = traced("staxromana", "X d# V")
    steps = [(m.site.of(trace.source), m.after.values, m.output) for m in trace.moments[1:]]
    assert steps == [
        ("X", [10], ""),
        ("d", [10, 10], ""),
        ("#", [10], "X\n"),
        ("V", [5, 10], "X\n"),
    ]


def test_a_long_run_keeps_its_ends_and_says_so():
    trace = traced("milkyway", "%{5000£}")
    assert len(trace.moments) == 2 * STEPS_AT_EACH_END + 1
    assert max(len(moment.after.values) for moment in trace.moments) == STACK_ROWS
    assert trace.moments[-1].after.values[0] == 4999
    note = f"{trace.steps - 2 * STEPS_AT_EACH_END:,} between them are not"
    assert note in steps_view(trace).text and note in moment_html(trace, 0)


def test_a_large_value_is_not_kept():
    assert traced("milkyway", "5lK").moments[-1].after.values[0].type_name == "list of 100,000"
