"""Threads, signals, progress, memory, checkpoints and fork."""

import io
import multiprocessing
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from tqdm import tqdm

import dcompute
from dcompute import Ball

# Each would take minutes.
LONG_CALLS = {
    "digits": lambda: dcompute.digits("euler", 3 * 10**7),
    "function": lambda: dcompute.digits(lambda bits: Ball("euler", bits), 3 * 10**7),
    "ball": lambda: dcompute.zeta(Ball(7, 3 * 10**7)),
    "series": lambda: dcompute.series("1", "(k + 1)^3", "k^3", precision=10**8),
}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_a_long_call_lets_other_threads_run_and_stops_at_a_signal(name):
    # The timer's thread needs the GIL to send it.
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as stopped:
            timer.start()
            LONG_CALLS[name]()
    finally:
        signal.signal(signal.SIGINT, previous)
    assert any("dcompute" in str(entry.path) for entry in stopped.traceback)
    assert dcompute.digits("pi", 5) == "3.14159"


def test_progress_is_heard_on_the_callers_thread():
    heard = []

    def listen(phase, done):
        heard.append((phase, done, threading.current_thread()))

    dcompute.digits("pi", 10**6, progress=listen)
    assert heard[-1][1] == pytest.approx(1)
    assert all(0 <= done <= 1 and thread is threading.current_thread() for _, done, thread in heard)


def test_progress_drives_a_tqdm_bar():
    for is_method in (False, True):
        screen = io.StringIO()
        with tqdm(file=screen) as bar:
            dcompute.digits("pi", 10**5, progress=bar.update if is_method else bar)
        assert "convert: 100%" in screen.getvalue()


def test_an_exception_from_progress_ends_the_call():
    with pytest.raises(ZeroDivisionError):
        dcompute.digits("euler", 3 * 10**7, progress=lambda phase, done: 1 / 0)


@pytest.mark.parametrize(
    "call",
    [
        lambda: dcompute.digits("pi", 10**12),
        lambda: dcompute.digits("exp(pi)", 10**12),
        lambda: dcompute.digits("10^10^12", 0),
        lambda: dcompute.digits(lambda bits: pytest.fail("it has started"), 10**12),
        lambda: dcompute.roots("x^2 - 2", 10**12),
        lambda: dcompute.convert_base("0.1", 10, 3, 10**12),
    ],
)
def test_a_job_that_no_machine_holds_raises_before_it_starts(call):
    with pytest.raises(MemoryError, match="estimated"):
        call()


def test_every_long_call_keeps_to_max_memory():
    huge = 1 << 10**8
    with dcompute.options(max_memory=3e7):
        assert dcompute.digits("pi", 10**5).startswith("3.14")
        for call in (
            lambda: dcompute.digits("pi", 10**7),
            lambda: Ball("pi", 10**8),
            lambda: dcompute.exp(Ball(1, 10**8)),
            lambda: Ball(1, 10**8) / 3,
            lambda: dcompute.series(q="k", precision=10**8),
            lambda: dcompute.int_to_text(huge),
            lambda: dcompute.text_to_int("1" * 3 * 10**7),
            lambda: dcompute.multiply(huge, huge),
        ):
            with pytest.raises(MemoryError, match="estimated"):
                call()


def test_a_ulimit_counts_as_free_memory(script):
    code = """
        import resource, dcompute
        resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
        try:
            dcompute.digits("pi", 10**9)
        except MemoryError as error:
            print(error)
    """
    assert "that is free" in script(code)


def test_scratch_holds_what_memory_cannot(tmp_path):
    file = io.BytesIO()
    with dcompute.options(threads=1, max_memory=48 << 20):
        with pytest.raises(MemoryError):
            dcompute.digits("sqrt2", 10**7)
        with dcompute.options(scratch=tmp_path):
            dcompute.write_digits(file, "sqrt2", 10**7)
    assert file.getvalue().decode() == dcompute.digits("sqrt2", 10**7)
    assert not list(tmp_path.iterdir())


def test_checkpoints_are_kept_and_read(tmp_path):
    expected = dcompute.digits("pi", 10**5)
    assert dcompute.digits("pi", 10**5, checkpoint=tmp_path) == expected
    for record in tmp_path.glob("*.blk"):
        record.write_bytes(record.read_bytes()[:-1])
    with pytest.warns(RuntimeWarning, match="damaged"), dcompute.options(checkpoint=tmp_path):
        assert Ball("pi", 300_000).digits(50_000) == expected[:50_002]
    with pytest.raises(dcompute.LimitError, match="cannot write checkpoints"):
        dcompute.digits("pi", 10**5, checkpoint="/dev/null/folder")


def threaded_work(seed):
    with dcompute.options(threads=2):
        x = dcompute.exp(Ball(seed, 30_000)) * Ball("1/3", 131_072)
        return dcompute.digits("pi", 300_000)[-10:], x.digits(5000)


def test_children_of_fork_and_other_threads_compute_the_same():
    expected = [threaded_work(seed) for seed in range(4)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(threaded_work, range(4)).get(timeout=120) == expected
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(threaded_work, range(4))) == expected


def test_python_exits_while_a_daemon_thread_computes(script):
    code = """
        import threading, dcompute
        started = threading.Event()
        options = {"progress": lambda phase, done: started.set()}
        job = lambda: dcompute.digits("euler", 3 * 10**7, **options)
        threading.Thread(target=job, daemon=True).start()
        print(started.wait())
    """
    assert script(code) == "True"
