from hypothesis import given
from hypothesis import strategies as st

from qdesk.model.items import Item, Recipe
from qdesk.model.project import Project


def computed(project, name, *inputs):
    recipe = Recipe("any", {"data": tuple(each.id for each in inputs)}, "settings")
    return project.add(Item(name, 0, inputs[0].id, recipe=recipe, basis=project.basis_of(recipe)))


def test_staleness_passes_down_a_chain_and_undo_clears_it():
    project = Project()
    data = project.add(Item("data", 1))
    first = computed(project, "first", data)
    second = computed(project, "second", first)
    assert not project.is_stale(second)
    project.edit("Change", [data.with_value(2)])
    assert project.is_stale(first)
    assert project.is_stale(second)
    project.undo()
    assert not project.is_stale(second)


def test_deleting_takes_the_children_and_moves_the_selection():
    project = Project()
    data = project.add(Item("data", 1))
    first = computed(project, "first", data)
    computed(project, "second", first)
    project.edit("Delete", remove=[first.id])
    assert list(project) == [data]
    assert project.selected is data


def test_a_drag_is_one_step_and_the_next_drag_another():
    project = Project()
    item = project.add(Item("pick", 0))
    for value, ongoing in ((1, True), (2, True), (3, False), (4, True), (5, False)):
        project.edit("Drag", [item.with_value(value)], ongoing=ongoing)
    seen = []
    for _ in range(2):
        project.undo()
        seen.append(project.get(item.id).value)
    assert seen == [3, 0]


@given(st.lists(st.tuples(st.sampled_from(["add", "change", "remove", "undo", "redo"]), st.integers(0, 9))))
def test_undoing_everything_restores_the_start_and_redoing_the_end(acts):
    project = Project()
    for act, number in acts:
        items = list(project)
        chosen = items[number % len(items)] if items else None
        if act in ("undo", "redo"):
            getattr(project, act)()
        elif act == "add" or chosen is None:
            project.add(Item("item", number, chosen and chosen.id))
        else:
            project.edit(act, [chosen.with_value(number)], [chosen.id] if act == "remove" else [])
    end, steps = list(project), 0
    while project.undo_label:
        project.undo()
        steps += 1
    assert list(project) == []
    assert not project.is_modified
    for _ in range(steps):
        project.redo()
    assert list(project) == end
