"""A real SLURM of one node, on loopback, with all its state in one folder."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from flows.services.process import Service
from tests.flows.harness import free_port, until

PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch")
CONFIGURATION = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=8 RealMemory=64000
PartitionName=main Nodes={host} Default=YES State=UP
PartitionName=hidden Nodes={host} Hidden=YES State=DOWN
"""


class Slurm:
    def __init__(self, configuration):
        self.environment = {"SLURM_CONF": str(configuration)}

    def __call__(self, *command):
        done = subprocess.run(
            [*map(str, command)], env=os.environ | self.environment, capture_output=True, text=True
        )
        return done.stdout

    def jobs(self, states="PENDING,RUNNING"):
        return self("squeue", "--noheader", "--all", f"--states={states}", "--format=%i").split()


@contextmanager
def running_slurm():
    if os.geteuid() or not all(map(shutil.which, PROGRAMS)):
        pytest.skip("a real SLURM needs root, and Debian's slurmctld, slurmd, slurm-client and munge")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))  # short, for the sockets
        folder.chmod(0o755)  # SLURM talks to munge as another user too
        host = socket.gethostname().partition(".")[0]
        text = CONFIGURATION.format(host=host, folder=folder, ports=(free_port(), free_port()))
        (folder / "slurm.conf").write_text(text)
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o600)
        slurm = Slurm(folder / "slurm.conf")

        def start(*command):
            log = folder / f"{command[0]}.log"
            return stack.enter_context(Service(command[0], command, log, environment=slurm.environment))

        files = [f"--{part}-file={folder}/munge.{part}" for part in ("key", "pid", "seed")]
        munge = start("munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files)
        munge.wait_for((folder / "munge.socket").exists)
        start("slurmctld", "-D").wait_for(lambda: "is UP" in slurm("scontrol", "ping"))
        start("slurmd", "-D").wait_for(lambda: slurm("sinfo", "--noheader", "--format=%t").strip() == "idle")
        try:
            yield slurm
        finally:
            slurm("scancel", "--partition", "main,hidden")
            until(lambda: not slurm.jobs("PENDING,RUNNING,COMPLETING"), "the end of the jobs")
