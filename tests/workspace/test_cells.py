import weakref

import pytest

from xqtype.workspace.cells import (
    CycleError,
    Derived,
    DerivedMap,
    Graph,
    Input,
    InputMap,
    Interrupted,
)


@pytest.fixture
def graph():
    return Graph()


def counted(graph, log, name, compute):
    return Derived(graph, lambda: (log.append(name), compute())[1])


def test_an_equal_value_stops_the_change(graph):
    log = []
    number = Input(graph, 1)
    parity = counted(graph, log, "parity", lambda: number.get() % 2)
    word = counted(graph, log, "word", lambda: ["even", "odd"][parity.get()])
    assert word.get() == "odd"
    log.clear()
    number.set(1)
    assert (word.get(), log) == ("odd", [])
    number.set(3)
    assert (word.get(), log) == ("odd", ["parity"])
    number.set(4)
    assert (word.get(), log) == ("even", ["parity", "parity", "word"])


def test_a_branch_that_is_no_longer_taken_is_not_computed(graph):
    divisor = Input(graph, 2)
    quotient = Derived(graph, lambda: 6 // divisor.get())
    guarded = Derived(graph, lambda: quotient.get() if divisor.get() else None)
    assert guarded.get() == 3
    divisor.set(0)
    assert guarded.get() is None


def test_a_reader_of_a_map_depends_on_its_key_alone(graph):
    log = []
    ages = InputMap(graph)
    age = counted(graph, log, "age", lambda: ages.get("a"))
    assert age.get() is None
    ages.replace({"b": 1})
    assert (age.get(), log) == (None, ["age"])
    ages.replace({"a": 2})
    assert age.get() == 2
    ages.replace({})
    assert age.get() is None


@pytest.mark.parametrize("failure", [Interrupted, ValueError])
def test_a_failure_half_way_leaves_the_cells_consistent(graph, failure):
    def fail():
        raise failure

    number = Input(graph, 1)
    double = Derived(graph, lambda: number.get() * 2)
    total = Derived(graph, lambda: (double.get() + number.get(), graph.checkpoint())[0])
    assert total.get() == 3
    for value, checkpoints in [(2, 0), (3, 1), (4, 2)]:
        number.set(value)
        steps = iter([lambda: None] * checkpoints + [fail])
        graph.checkpoint = lambda steps=steps: next(steps)()
        with pytest.raises(failure):
            total.get()
        graph.checkpoint = lambda: None
        assert (graph.reads, total.get()) == (None, value * 3)


def test_cells_that_nothing_reads_are_freed(graph):
    class Result:
        pass

    key = Input(graph, 0)
    results = DerivedMap(graph, lambda _: Result(), spare=2)
    reader = Derived(graph, lambda: results.get(key.get()))
    seen = weakref.WeakSet()
    for value in range(100):
        key.set(value)
        seen.add(reader.get())
    assert len(seen) == 2


def test_a_cycle_is_an_error(graph):
    cell = Derived(graph, lambda: cell.get())
    with pytest.raises(CycleError):
        cell.get()


def test_an_eager_change_that_is_absorbed_touches_no_other_cell(graph):
    number = Input(graph, 1)
    parity = Derived(graph, lambda: number.get() % 2)
    word = Derived(graph, lambda: ["even", "odd"][parity.get()])
    both = Derived(graph, lambda: (number.get() > 9, word.get()))
    assert both.get() == (False, "odd")
    number.set_eagerly(3)
    assert not word.stale
    number.set_eagerly(10)
    assert both.get() == (True, "even")
