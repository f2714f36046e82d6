import pytest
from pygments.token import Comment

from esokernel.engine.errors import InvalidSyntax
from esokernel.insight.magic_lines import (
    code_start,
    head_without,
    leading_magics,
    magic_may_follow,
    stated_dialect,
    with_files_loaded,
)
from esokernel.languages import find_language
from esokernel.session import Console
from esokernel.views.lexers import lexer_for
from esokernel.workbench.assistance import completion
from esokernel.workbench.bench import Workbench

ROMAN, MILKY, CARTINA, GILLIAN = map(
    find_language, ("staxromana", "milkyway", "cartinatext", "gillian")
)


@pytest.mark.parametrize(
    ("language", "source", "names", "code"),
    [
        (CARTINA, "~ a\n\n%input 1\n ~ b\n%trace\n~ c\ntop", ["input", "trace"], "~ c\ntop"),
        (CARTINA, "~ %reset\ntop", [], "~ %reset\ntop"),
        (MILKY, "` a\n%input `\n%trace ` b\n%undo\n1", ["input", "trace", "undo"], "1"),
        (MILKY, "1\n` a\n%undo", [], "1\n` a\n%undo"),
        (ROMAN, "`a\n%reset\nb` `c` %undo\nI", ["undo"], "I"),
        (ROMAN, "`never closed\n%undo", [], "`never closed\n%undo"),
        (GILLIAN, "\n%undo\n~ a\n%reset", ["undo"], "~ a\n%reset"),
    ],
)
def test_comments_above_and_between_magics_are_passed_over(language, source, names, code):
    assert [magic.name for magic in leading_magics(source, language)] == names
    assert source[code_start(source, language) :] == code


@pytest.mark.parametrize(
    ("source", "dialect"),
    [
        ("~ dialect: original\n%input 1\ntop", "original"),
        ("~ a\n%input 1\n~ b\n~ dialect: original\n%trace\ntop", "original"),
        ("~ a\n%input 1\n~ dialect: manual\ntop", "manual"),
        ("%input ~ dialect: original\ntop", None),
        ("%input 1\ntop\n~ dialect: original", None),
    ],
)
def test_a_comment_among_the_magics_states_the_dialect(source, dialect):
    assert stated_dialect(source, CARTINA) == dialect


def test_a_slip_in_that_comment_is_an_error():
    with pytest.raises(InvalidSyntax, match="no dialect called orignal"):
        stated_dialect("~ dialect: orignal\n%input 1\ntop", CARTINA)


def test_a_magic_may_follow_only_magics_and_whole_comments():
    lines = ["", "`a`", "%undo\n`a\nb`\n", "`a", "%undo\nI", "I `a`"]
    assert [magic_may_follow(text, ROMAN) for text in lines] == [True] * 3 + [False] * 3


def test_taking_a_magic_out_leaves_the_rest_as_typed():
    source = "`a` %link\n\n%test  => 1 \n  %link x\n`b`\n%golf I"
    assert head_without(source, ROMAN, ["link", "golf"]) == "`a`\n\n%test  => 1 \n`b`\n"


@pytest.mark.parametrize(
    ("source", "text", "head"),
    [
        ("~ a\n%load f\n~ b\n%input 1\ntop", "push 1", "~ a\n~ b\n%input 1\n"),
        ("%load f\ntop", "~ dialect: original", ""),
        ("~ a\n%load f\ntop", "~ dialect: original", "~ dialect: original\n~ a\n"),
        ("%trace %load f\ntop", "push 1", "%trace\n"),
    ],
)
def test_loading_keeps_the_comments_and_the_dialect(source, text, head):
    assert with_files_loaded(source, CARTINA, [text]) == (f"{head}{text}\ntop", len(head))


def test_pygments_tells_those_comments_from_the_magics():
    source = "` a\n%input 1\n` %undo\n%trace 1"
    tokens = [token[1:] for token in lexer_for(MILKY)().get_tokens_unprocessed(source)]
    assert "".join(text for _, text in tokens) == source
    assert [text for kind, text in tokens if kind is Comment] == ["` a", "` %undo"]
    assert [text for kind, text in tokens if kind is Comment.Preproc] == ["%input 1", "%trace"]


def test_a_magic_is_completed_and_obeyed_below_a_comment():
    bench = Workbench(CARTINA)
    assert completion(bench.session, "~ a\n%tra", 8)["matches"] == ["%trace"]
    assert completion(bench.session, "top\n%tra", 8)["matches"] == []
    results = []
    for comment in ("~ a", "~ dialect: original"):
        assert not bench.run(
            f"{comment}\n%reset\n\n~ b\n%input 1\npush 1\npush 2\n<", Console(len)
        ).result.error
        results.append(bench.session.stack)
    assert results[0] != results[1]
