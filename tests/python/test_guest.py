"""Living in another program's process: threads, signals, warnings and memory."""

import concurrent.futures
import threading
import warnings
from fractions import Fraction

import pytest

import flowrel as fr
from support import ENDLESS, run_python

SLIP = "network g { source s; sink t; arc s -> station capacity 1; arc statoin -> t capacity 1 }"


@pytest.mark.parametrize("work", [
    f"fr.run('{ENDLESS}')",
    "fr.reliability(fr.grid(12, 12, fr.uniform(0, 3)), 3)",
    "fr.estimate(fr.grid(9, 9, fr.uniform(0, 3)), 3, samples=10**9)",
    "fr.parallel_map(lambda d: fr.reliability(fr.grid(12, 12, fr.uniform(0, 3)), d), [3, 4])",
])
def test_ctrl_c_stops_work_that_has_released_the_gil(work: str) -> None:
    # The timer's thread can send the signal only if the GIL is free.
    assert run_python(f"""
import os, signal, threading, flowrel as fr
signal.signal(signal.SIGINT, signal.default_int_handler)
fr.configure(threads=2)
try:
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    {work}
except KeyboardInterrupt:
    print(fr.max_flow(fr.bridge(1)))""") == "2\n"


def test_threads_share_networks_and_a_model() -> None:
    model = fr.run("let line = updown(1, 0.9); fn r(n) = reliability(series(n, line), 1)")
    r = model["r"]
    g = fr.grid(3, 3, fr.uniform(0, 2))
    expected = fr.reliability(g, 2, method="decomposition")

    def work(n: int) -> bool:
        model.run(f"let v{n} = r({n})")
        return bool(model[f"v{n}"] == r(n) == Fraction(9, 10) ** n and fr.reliability(g, 2) == expected)

    with concurrent.futures.ThreadPoolExecutor(6) as pool:
        assert all(pool.map(work, range(1, 150)))


def test_a_model_may_be_read_but_not_run_by_its_own_callback() -> None:
    model = fr.run("fn double(x) = 2 * x")
    model["reads"] = lambda x: model["double"](x)
    model["runs"] = lambda: model.run("1")
    with fr.configured(threads=2):
        assert model.run("parallel_map(reads, [1, 2])").outputs[0][1] == [2, 4]
    with pytest.raises(RuntimeError, match="cannot be run"):
        model.run("runs()")


@pytest.mark.parametrize("stack", [0, 1 << 20, 1 << 16])
def test_deep_recursion_on_any_thread_is_an_error(stack: int) -> None:
    before = threading.stack_size(stack)
    try:
        with concurrent.futures.ThreadPoolExecutor(1) as pool, pytest.raises(fr.LimitError):
            pool.submit(fr.run, "fn f(n) = 1 + f(n + 1); f(1)").result()
    finally:
        threading.stack_size(before)


def test_the_process_ends_well_while_daemon_threads_work() -> None:
    assert run_python(f"""
import threading, time, flowrel as fr
def calls():
    while True:
        fr.sort([2, 1], key=lambda x: x)
threading.Thread(target=fr.run, args=('{ENDLESS}',), daemon=True).start()
threading.Thread(target=calls, daemon=True).start()
unfinished = iter(fr.diophantine(2, [1] * 100))
print(sum(next(unfinished)))
time.sleep(0.1)""") == "2\n"


def test_warnings_are_pythons_and_point_at_the_caller() -> None:
    with pytest.warns(fr.ModelWarning, match="statoin") as caught:
        fr.run(SLIP)
    assert caught[0].filename == __file__
    model = fr.Model()
    with warnings.catch_warnings(), pytest.raises(fr.ModelWarning):
        warnings.simplefilter("error")
        model.run("let a = 1;" + SLIP)
    assert "a" not in model


def test_long_work_shows_progress_and_then_clears_it() -> None:
    lines: list[str | None] = []

    def stop_at_the_first(line: str | None) -> None:
        lines.append(line)
        if line is not None:
            raise KeyboardInterrupt

    with fr.configured(progress=stop_at_the_first), pytest.raises(KeyboardInterrupt):
        fr.run(ENDLESS)
    assert lines[-1] is None and "working" in str(lines[0])


def test_limits_are_named_in_pythons_words_and_end_with_their_block() -> None:
    with fr.configured(time_limit=0.01), pytest.raises(fr.LimitError, match="raise time_limit"):
        fr.run(ENDLESS)
    with fr.configured(time_limit=1e-9):
        with pytest.raises(fr.LimitError):
            fr.abs(1)
    assert fr.abs(1) == 1
    with pytest.raises(TypeError, match="no setting 'thread'"):
        fr.configure(thread=1)
    with pytest.raises(ValueError, match="memory_limit"):
        fr.configure(memory_limit="lots")


def test_the_memory_limit_leaves_out_the_hosts_memory() -> None:
    ballast = b"x" * (200 << 20)
    with fr.configured(memory_limit="64M"):
        assert fr.run("len([[i] for i in 1..100000])").outputs[0][1] == 100000
        with pytest.raises(fr.LimitError, match="(?s)limit of 64 MiB.*raise memory_limit"):
            fr.run("len([[i, j] for i in 1..3000, j in 1..3000])")
    del ballast


@pytest.mark.parametrize("item", ["x + i", "x * 10^40", "(x + i) / 3", "[1..9, str(i), [i for j in 1..9000]]"])
def test_a_failed_allocation_is_an_error(item: str) -> None:
    assert run_python(f"""
import resource, flowrel as fr
resource.setrlimit(resource.RLIMIT_AS, (200 << 20, 200 << 20))
fr.configure(memory_limit="4G", threads=1)
try:
    fr.run("let x = 10^300000; len([{item} for i in 1..9000])")
except fr.LimitError as error:
    print("memory" in error.message, fr.product([10**30, 10**30]) == 10**60)""") == "True True\n"
