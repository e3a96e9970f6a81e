"""Command lines that start processes on this machine alone."""

import os
from pathlib import Path

BUILD = Path(os.environ.get("FLOWREL_BUILD", Path(__file__).resolve().parents[2] / "build"))
PLAIN = str(BUILD / "flowrel")
SHARED_MEMORY = "self,vader"
TCP = "self,tcp"


def mpirun(processes: int, transport: str = SHARED_MEMORY, seconds: int = 120) -> list[str]:
    """Open MPI's launcher, kept to the loopback interface. It ends the processes after `seconds`."""
    settings = {"plm": "isolated", "pml": "ob1", "osc": "pt2pt", "btl": transport, "btl_tcp_if_include": "lo",
                "oob_tcp_if_include": "lo", "btl_vader_single_copy_mechanism": "none", "orte_execute_quiet": "1"}
    command = [os.environ.get("FLOWREL_MPIRUN", "mpirun"), "--allow-run-as-root", "--oversubscribe",
               "--bind-to", "none", "--timeout", str(seconds), "-n", str(processes)]
    for name, value in settings.items():
        command += ["--mca", name, value]
    return command


def flowrel_mpi(processes: int, transport: str = SHARED_MEMORY, seconds: int = 120) -> list[str]:
    return [*mpirun(processes, transport, seconds), str(BUILD / "flowrel-mpi")]
