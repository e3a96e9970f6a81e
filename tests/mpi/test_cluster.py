"""flowrel-mpi gives what flowrel gives, and ends cleanly. Only the standard library is needed."""

import os
import re
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from launch import BUILD, PLAIN, SHARED_MEMORY, TCP, flowrel_mpi, mpirun

HERE = Path(__file__).resolve().parent
CASES = Path(os.environ.get("FLOWREL_SHARED_DIR", HERE.parents[2] / "shared")) / "cases"
PATIENCE = 150  # seconds; the launcher's own limit comes first
LAYOUTS = [(2, SHARED_MEMORY), (3, TCP), (4, SHARED_MEMORY)]
LINE = "let line = {0: 0.05, 1: 0.10, 2: 0.25, 3: 0.60}\n"
SLOWLY = "fn slowly(x) = if sum([i * i for i in 1..20000]) > 0 then x else 0\n"
ENDLESS_SWEEP = LINE + 'query reliability(grid(9, 9, line), 3, method: "frontier")'
ENDLESS_ITEMS = "query parallel_map(fn(n) = sum([sum([i for i in 1..100000]) for j in 1..100000]), 1..8)"
ENDLESS_SAMPLES = LINE + "query estimate(grid(9, 9, line), 3, samples: 10^10)"


def run(command: list[str], *arguments: str, stdin: str = "") -> tuple[int, str, str]:
    done = subprocess.run([*command, *arguments], input=stdin, capture_output=True, text=True, timeout=PATIENCE)
    return done.returncode, done.stdout, done.stderr


class Results(unittest.TestCase):
    def statistics_of_same_results(self, *arguments: str, layouts: list[tuple[int, str]] = LAYOUTS) -> list[str]:
        """Checks the results on each layout of processes, and gives what --stats said there."""
        status, expected, errors = run([PLAIN], "--format", "json", *arguments)
        self.assertEqual(status, 0, errors)
        statistics = []
        for processes, transport in layouts:
            threads = "2" if transport == TCP else "1"
            status, output, errors = run(flowrel_mpi(processes, transport), "--format", "json", "--stats",
                                         "--threads", threads, *arguments)
            self.assertEqual((status, output), (0, expected), errors)
            statistics.append(errors)
        return statistics

    def test_items(self) -> None:
        for statistics in self.statistics_of_same_results(str(HERE / "items.sfn")):
            self.assertRegex(statistics, r"[1-9]\d* of them on other processes")

    def test_sweeps(self) -> None:
        model = LINE + """query reliability(grid(6, 6, line), 3, method: "frontier")
                          query connectivity(grid(11, 11, updown(1, 0.9)))"""
        for statistics in self.statistics_of_same_results("-e", model):
            self.assertEqual(len(re.findall(r"steps with \d+ states on \d processes", statistics)), 2, statistics)

    def test_search_finds_the_same_plan(self) -> None:
        model = LINE + 'query reliability(grid(7, 7, line), 3, method: "frontier")'
        [peak] = re.findall(r'"peak states": "\d+"', run([PLAIN], "--format", "json", "--stats", "-e", model)[2])
        for statistics in self.statistics_of_same_results("-e", model, layouts=[(2, SHARED_MEMORY), (3, TCP)]):
            self.assertRegex(statistics, r"[1-9]\d* rounds of the search")
            self.assertIn(peak, statistics)

    def test_bounds(self) -> None:
        # The first is bounded by sweeps from both ends, and the second by dropping partitions.
        model = """let road = {0: 0.02, 2479: 0.08, 4958: 0.9}
                   let lane = {0: 0.01, 911: 0.04, 7110: 0.95}
                   let roads = with(grid(6, 6, road), {"a{i}": lane for i in 1..60 if mod(i, 3) == 0})
                   query bounds(roads, 7000, gap: 3e-8)
                   query bounds(grid(14, 14, updown(1, 0.9)), 1, gap: 1e-8)"""
        for statistics in self.statistics_of_same_results("-e", model, layouts=[(3, TCP)]):
            self.assertEqual(len(re.findall(r"steps with \d+ states on \d processes", statistics)), 2, statistics)

    def test_traffic(self) -> None:
        model = """let mesh = grid(2, 5, updown(9, 0.97))
                   let g = with(mesh, traffic: {u: {v: 1/5 for v in nodes(mesh) if v != u} for u in nodes(mesh)})
                   query importance(with(g, routing: "shortest"), 1/2)
                   query bounds(with(g, add: [{"from": u, "to": v, "capacity": updown(1, 0.9)}
                                              for [u, v] in zip(nodes(g), reverse(nodes(g)))]), gap: 3e-3)"""
        for statistics in self.statistics_of_same_results("-e", model, layouts=[(2, SHARED_MEMORY), (3, TCP)]):
            self.assertEqual(len(re.findall(r"states on \d processes", statistics)), 2, statistics)

    def test_estimate_of_traffic(self) -> None:
        model = """let mesh = grid(4, 5, updown(19, 0.99))
                   let g = with(mesh, traffic: {u: {v: 1/5 for v in nodes(mesh) if v != u} for u in nodes(mesh)})
                   query estimate(g, 1/2, of: importance, samples: 33000)"""
        for statistics in self.statistics_of_same_results("-e", model, layouts=[(3, TCP)]):
            self.assertIn("the likeliest states, and samples of the rest", statistics)
            self.assertRegex(statistics, r"samples on \d processes")

    def test_estimates(self) -> None:
        model = LINE + """query estimate(grid(4, 4, line), 3, samples: 70001, seed: 5)
                          query estimate(grid(4, 4, updown(1, 0.9999)), 1, samples: 50000)"""
        for statistics in self.statistics_of_same_results("-e", model):
            self.assertEqual(len(re.findall(r"samples on \d processes", statistics)), 2, statistics)

    def test_simulations(self) -> None:
        model = """let g = with(parallel(3, updown(5, 0.99)), cases: [{"demand": 4 + mod(h, 8)} for h in 1..96])
                   let better = with(g, stores: {"tank": {"at": "t", "energy": 6, "power": 2.5, "efficiency": 0.9}})
                   query simulate(better, 9, relative: 0.1, by: "hour")
                   query simulate(better, 9, relative: 0.1, method: "plain", seconds: 1000)
                   query capacity_credit(g, better, "t", 9, seconds: 1000, relative: 0.2)"""
        for statistics in self.statistics_of_same_results("-e", model, layouts=[(2, SHARED_MEMORY), (3, TCP)]):
            self.assertEqual(len(re.findall(r"samples on \d processes", statistics)), 3, statistics)

    def test_small_queries_send_nothing(self) -> None:
        model = LINE + "query reliability(grid(3, 3, line), 2)\nquery estimate(bridge(line), 2)"
        status, _, statistics = run(flowrel_mpi(2), "--stats", "-e", model)
        self.assertEqual(status, 0)
        self.assertIn("peak states", statistics)
        self.assertNotIn("processes", statistics)
        self.assertNotIn("shared", statistics)

    def test_standard_input_and_text(self) -> None:
        model = LINE + "query flow_distribution(bridge(line))\nquery 1..300"
        for processes in (1, 2):
            self.assertEqual(run(flowrel_mpi(processes), stdin=model), run([PLAIN], stdin=model))

    def test_items_write_files_in_order(self) -> None:
        model = SLOWLY + 'let done = parallel_map(fn(n) = save(series(slowly(n), updown(1, 0.9)), "last.csv"), 1..8)'
        with tempfile.TemporaryDirectory() as folder:
            self.assertEqual(run(flowrel_mpi(3), "--out-dir", folder, "-e", model), (0, "", ""))
            written = {file.name: file.read_text() for file in Path(folder).iterdir()}
            run([PLAIN], "--out-dir", folder, "-e", model)
            self.assertEqual(written, {"last.csv": Path(folder, "last.csv").read_text()})

    def test_messages_in_pieces(self) -> None:
        for transport in (SHARED_MEMORY, TCP):
            self.assertEqual(run(mpirun(3, transport), str(BUILD / "tests/mpi/mpi_messages"), "100003", "9000"),
                             (0, "3 of 3 arrived whole\n", ""))

    def test_shared_cases(self) -> None:
        if not CASES.is_dir():
            self.skipTest("the outside data is absent")
        cases = str(CASES / "core.sfn")
        self.assertEqual(run(flowrel_mpi(2), cases), run([PLAIN], cases))


class Endings(unittest.TestCase):
    def test_errors_are_the_plain_program_s(self) -> None:
        failing_items = SLOWLY + "query parallel_map(fn(n) = 1 / slowly(mod(n, 7)) + [1][1 + floor(n / 9)], 1..30)"
        for status, arguments in [(2, ["--no-such-option"]), (1, ["-e", "assert 1 == 2"]), (2, ["-e", failing_items])]:
            expected = run([PLAIN], *arguments)
            self.assertEqual(expected[0], status)
            self.assertEqual(run(flowrel_mpi(3), *arguments), expected)

    def assert_one_error(self, result: tuple[int, str, str], status: int, cause: str) -> None:
        self.assertEqual((result[0], result[2].count("error:")), (status, 1), result[2])
        self.assertIn(cause, result[2])

    def test_time_limit(self) -> None:
        for model in (ENDLESS_SWEEP, ENDLESS_ITEMS, ENDLESS_SAMPLES):
            self.assert_one_error(run(flowrel_mpi(2, TCP), "--time-limit", "0.5", "-e", model), 3, "time limit")

    def test_memory_limit_of_another_process(self) -> None:
        model = LINE + 'query reliability(grid(6, 6, line), 3, method: "frontier")'
        first = [*flowrel_mpi(1), "-e", model]
        result = run(first, ":", "-n", "1", str(BUILD / "flowrel-mpi"), "--memory-limit", "1M")
        self.assert_one_error(result, 3, "memory limit of 1.0 MiB")

    def signal_process(self, number: int, sent: signal.Signals, model: str) -> tuple[int, str, str]:
        """Signals one of three processes once the model is running."""
        with tempfile.TemporaryDirectory() as folder:
            noting_id = ["sh", "-c", 'echo $$ > "$0/$OMPI_COMM_WORLD_RANK"; exec "$@"', folder]
            command = [*mpirun(3), *noting_id, str(BUILD / "flowrel-mpi"), "-e", 'query "begun"', "-e", model]
            with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                                  text=True) as launcher:
                assert launcher.stdout is not None
                self.assertIn("begun", launcher.stdout.readline())
                time.sleep(0.3)
                os.kill(int(Path(folder, str(number)).read_text()), sent)
                output, errors = launcher.communicate(timeout=PATIENCE)
                return launcher.returncode, output, errors

    def test_interrupt(self) -> None:
        for number, model in [(0, ENDLESS_ITEMS), (1, ENDLESS_SWEEP), (2, ENDLESS_SAMPLES)]:
            self.assert_one_error(self.signal_process(number, signal.SIGINT, model), 130, "interrupted")

    def test_killed_process(self) -> None:
        self.assertEqual(self.signal_process(1, signal.SIGKILL, ENDLESS_SWEEP)[0], 128 + signal.SIGKILL)


if __name__ == "__main__":
    unittest.main()
