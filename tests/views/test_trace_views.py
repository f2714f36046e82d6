import re
from html import unescape

from esokernel.engine.source import Span
from esokernel.languages import find_language
from esokernel.views.depth_graph import BARS
from esokernel.views.listing import CHARACTERS_AROUND, Listing
from esokernel.views.step_picture import StepPictures
from esokernel.views.trace import steps_view
from tests.samples import SAMPLES
from tests.tracing import traced


def graph_of(code):
    view = steps_view(traced("milkyway", code))
    outline = re.search('<path d="([^"]*)"', view.html)[1]
    heights = [100 - int(y) for y in re.findall(r"V(\d+)", outline)[:-1]]
    return [BARS.index(bar) for bar in view.text.split()[-1]], heights


def test_a_leak_shows_as_a_ramp_in_the_static_form():
    for series in graph_of("%{3000£1+}"):
        assert series == sorted(series) and len(set(series)) >= len(BARS)


def test_a_tidy_loop_is_flat():
    bars, heights = graph_of("%{3000£1+^}")
    assert len(set(bars)) == len(set(heights)) == 1


def test_the_static_form_is_the_same_each_time():
    assert len({steps_view(traced("milkyway", "%{9000£1+!}")) for _ in range(3)}) == 1


def test_a_listing_is_its_source_in_colours(language):
    source = SAMPLES[language].loop + " <b>&"
    html = Listing(find_language(language), source).html(Span(1, 3))
    assert unescape(re.sub("<[^>]*>", "", html)) == source and 'class="as-' in html


def test_a_huge_listing_is_cut_around_its_instruction():
    source = '"' + "1" * 9_000 + '" 7 ' + "2 " * 9_000
    html = Listing(find_language("gillian"), source).html(Span(9_003, 9_004))
    assert '…<span class="as-string">111' in html and "<mark>7</mark>" in html
    assert len(re.sub("<[^>]*>", "", html)) < 2 * CHARACTERS_AROUND + 20


def test_a_step_in_a_string_is_lit_in_that_string_too():
    html = StepPictures(traced("gillian", '1"2+"$')).html(5)
    assert re.findall("<mark>(.*?)</mark>", html) == ["$", "+"]


def test_long_output_is_cut_at_the_front():
    trace = traced("milkyway", "%{3000£!}")
    assert re.search(r"<pre>…[\d\n]{1995}2999\n</pre>", StepPictures(trace).html(trace.steps))
