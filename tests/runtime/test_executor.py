"""Rounds of tasks on this process's threads. test_cluster.py has them on a cluster."""

import itertools
import threading

import pytest
from support.tasks import check_rounds, run_until_cancelled

from nx_simplex._runtime.executor import Executor


@pytest.mark.parametrize("threads", [1, 3])
def test_rounds_share_one_input_and_survive_a_cancelled_one(threads):
    check_rounds(threads, None)


def test_tasks_run_at_the_same_time_and_report_to_the_calling_thread():
    together, threads = threading.Barrier(3, timeout=30), []

    def perform(shared, task, worker):
        together.wait()
        return threading.get_ident()

    def receive(task, thread):
        threads.append((thread, threading.get_ident()))

    Executor(None, 3).run(perform, range(3), receive)
    assert len({performer for performer, _ in threads}) == 3
    assert {receiver for _, receiver in threads} == {threading.get_ident()}


def test_an_error_in_one_task_cancels_the_others():
    def perform(shared, task, worker):
        return 1 / 0 if task == 2 else run_until_cancelled(shared, task, worker)

    with pytest.raises(ZeroDivisionError):
        Executor(None, 3).run(perform, range(3), print)


def test_what_was_received_is_saved_once_when_a_round_fails():
    saved = []

    def receive(task, result):
        if task == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Executor(10, 1).run(lambda n, i, _: n + i, itertools.count(), receive, save=saved.extend)
    assert saved == [(0, 10), (1, 11), (2, 12)]
