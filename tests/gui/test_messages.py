import ast
import re
from pathlib import Path

import pytest

import qdesk
from qdesk.core.messages import Flag, Message, Override
from qdesk.gui.views.messages import with_directions


def sentences_of(path):
    """The string literals of a source file, less its docstrings. A formatted value becomes X."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    skipped = {node.value for node in nodes if isinstance(node, ast.Expr)}
    skipped |= {part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
    for node in nodes:
        if isinstance(node, ast.JoinedStr):
            yield "".join(part.value if isinstance(part, ast.Constant) else "X" for part in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in skipped:
            yield node.value


@pytest.mark.parametrize("layer", ["core", "io", "workflows"])
def test_no_shared_message_holds_a_command_option_as_bare_text(layer):
    """The window could not leave it out. `Flag` and `Override` are for that."""
    paths = (Path(qdesk.__file__).parent / layer).rglob("*.py")
    texts = [text for path in paths for text in sentences_of(path) if not text.startswith("--")]
    assert len(texts) > 100
    # A whole command, in backquotes, is meant to be typed.
    shown = [re.sub("`.*?`", "", text) for text in texts]
    assert [text for text in shown if re.search("[ (]--[a-z]", text)] == []


def test_an_option_of_reading_becomes_its_label_with_the_way_to_it(user):
    shown = with_directions(Message("For feet, give ", Override("--depth-unit"), " ft."))
    assert shown.startswith("For feet, give “Depth unit” ft.")
    command = user.bench.actions.commands["read-again"]
    assert f"{command.menu} → {user.bench.actions['read-again'].text().rstrip('…')}" in shown


def test_other_text_is_left_alone():
    text = "line--byte.sgy has no curve --odd."
    assert with_directions(text) == text


def test_the_notice_bar_speaks_the_windows_words(user):
    user.bench.tell(
        Message("Choose one shot", Flag("--shot"), ", or give ", Override("--sample-interval"), ".")
    )
    assert user.notice == "Choose one shot, or give “Sample interval”."
