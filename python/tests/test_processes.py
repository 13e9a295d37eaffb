"""Threads, Ctrl-C and forks. Most run in a process of their own, which must end by itself."""

import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import acetate

PATIENCE = 120
ENDLESS = 'acetate.save_animation("builtin:cube", "turn.apng", turntable=True, frames=90_000, size=64)'


def run(script):
    source = "import acetate, multiprocessing, os, pathlib, signal, threading, time\n" + textwrap.dedent(script)
    done = subprocess.run([sys.executable, "-c", source], capture_output=True, text=True, timeout=PATIENCE, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_another_thread_runs_while_it_draws_and_ctrl_c_stops_it_and_leaves_no_file():
    # The thread sees the unfinished file only if the GIL is free meanwhile.
    script = f"""
        def interrupt():
            while not os.listdir():
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=interrupt).start()
        try:
            {ENDLESS}
        except KeyboardInterrupt:
            print(acetate.render("builtin:cube", size=8))
    """
    assert run(script) == "Image(8x8)"
    assert list(Path().iterdir()) == []


def test_a_loop_over_frames_may_draw_and_may_be_left_unfinished():
    script = """
        frames = acetate.frames("builtin:cube", turntable=True, frames=90_000, size=16)
        for frame in frames:
            print(frame, acetate.render("builtin:cube", size=8))
            break
    """
    assert run(script) == "Image(16x16) Image(8x8)"


def test_threads_draw_side_by_side(puppet):
    sizes = [16, 24, 32, 40]
    with ThreadPoolExecutor(4) as threads:
        images = list(threads.map(lambda size: acetate.render(puppet, size=size), sizes))
    assert images == [acetate.render(puppet, size=size) for size in sizes]


FORKING = """
    scene = acetate.Scene.load("builtin:knot")
    def work(size):
        assert acetate.Scene.load("builtin:torus").bounds
        return acetate.render(scene, size=size)
    def in_workers():
        with multiprocessing.get_context("fork").Pool(2) as pool:
            return pool.map(work, [16, 24])
"""


def test_forked_workers_draw_what_their_parent_loaded():
    assert run(FORKING + "    print(in_workers() == [work(16), work(24)])") == "True"


def test_a_worker_forked_after_drawing_says_what_to_do_and_can_exit():
    script = """
    work(8)
    try:
        in_workers()
    except acetate.ForkError as error:
        print(error, flush=True)
    if os.fork():
        assert os.wait()[1] == 0
    """
    assert 'get_context("spawn")' in run(FORKING + script)
