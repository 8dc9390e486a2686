"""Reading the file of `--cluster`: which batch jobs a sweep may submit."""

import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, PlainValidator, ValidationInfo

from flows.planning.toml_file import Table, read_toml, suggestion
from instances import InputError

KINDS = {
    "slurm": "SLURMCluster",
    "pbs": "PBSCluster",
    "sge": "SGECluster",
    "lsf": "LSFCluster",
    "moab": "MoabCluster",
    "oar": "OARCluster",
    "htcondor": "HTCondorCluster",
}
"""dask-jobqueue's class for each batch system."""

LOOPBACK = "127.0.0.1"

# The sweep decides these: they would turn its encryption off, or submit jobs that it does not know of.
_RESERVED = ("security", "protocol", "scheduler_options", "scheduler", "name", "n_workers", "asynchronous")
# Given as one text, each of these would be read letter by letter.
_LISTS = (
    "job_script_prologue",
    "job_directives_skip",
    "worker_extra_args",
    "submit_command_extra",
    "cancel_command_extra",
)


def _kind(value: Any) -> str:
    if not isinstance(value, str) or value.lower() not in KINDS:
        raise ValueError(f"unknown batch system {value!r}; {suggestion(str(value), KINDS)}")
    return value.lower()


def _count(value: Any) -> int:
    if type(value) is not int or value < 1:
        raise ValueError(f"expected a whole number, 1 or more, not {value!r}")
    return value


def _host(value: Any) -> str:
    if not isinstance(value, str) or not re.fullmatch(r"\w[\w.-]*", value, re.ASCII) or value == "0.0.0.0":
        raise ValueError(f"expected the name or IPv4 address at which jobs reach this machine, not {value!r}")
    return value


def _job(options: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    for key in ("cores", "memory"):
        if key not in options:
            raise ValueError(f"the key {key} is missing")
    for key in options.keys() & _RESERVED:
        raise ValueError(f"{key} cannot be set, since the sweep sets it")
    options = {"processes": options["cores"], **options}  # a worker solves one cell at a time
    for key in ("cores", "processes"):
        if type(options[key]) is not int or not 1 <= options[key] <= options["cores"]:
            raise ValueError(f"{key} must be a whole number from 1 to the job's cores, not {options[key]!r}")
    is_condor = info.data.get("kind") == "htcondor"
    if is_condor:
        _check_condor_directives(options.get("job_extra_directives", {}))
    for key in _LISTS if is_condor else (*_LISTS, "job_extra_directives"):
        lines = options.get(key, [])
        if not isinstance(lines, list) or not all(isinstance(line, str) for line in lines):
            raise ValueError(f'{key} must be a list of text, as in ["…"], not {lines!r}')
    if not isinstance(options.get("walltime", ""), str):
        raise ValueError('walltime must be text in "quotes"')
    return options


def _check_condor_directives(table: Any) -> None:
    example = 'as in { request_gpus = 1, "+ProjectName" = \'"rings"\' }'
    if not isinstance(table, dict):
        raise ValueError(f"job_extra_directives must be a table for htcondor, {example}, not {table!r}")
    for key, value in table.items():
        if not isinstance(value, str | int | float):
            raise ValueError(
                f"job_extra_directives: {key} must be text or a number, not {value!r}; "
                'a name with a dot needs quotes, as in "MY.Group"'
            )


class ClusterFile(Table):
    """A batch system, and the jobs to submit to it."""

    kind: Annotated[str, PlainValidator(_kind)]
    max_jobs: Annotated[int, PlainValidator(_count)]
    host: Annotated[str, PlainValidator(_host)] = LOOPBACK
    job: Annotated[dict[str, Any], AfterValidator(_job)]
    """The arguments of dask-jobqueue's class."""

    @property
    def most_workers(self) -> int:
        """With every job running."""
        return self.max_jobs * int(self.job["processes"])


def read_cluster_file(path: Path) -> ClusterFile:
    """The file's content, or InputError with the place and the cause."""
    try:
        return read_toml(path, ClusterFile, "cluster file")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def walltime_seconds(kind: str, walltime: str) -> int | None:
    """A job's length as its batch system reads it, or None if the text has another form."""
    match = re.fullmatch(r"(?:(\d{1,9})-)?(\d{1,9}(?::\d{1,9}){0,2})", walltime.strip(), re.ASCII)
    if match is None:
        return None
    fields = [int(field) for field in match[2].split(":")]
    if match[1] or kind == "oar":
        last_unit = 60 ** (3 - len(fields))  # the first field is hours
    else:
        last_unit = 60 if kind == "lsf" or (kind == "slurm" and len(fields) == 1) else 1
    within_day = sum(field * last_unit * 60**place for place, field in enumerate(reversed(fields)))
    return int(match[1] or 0) * 86400 + within_day or None  # 0 is no limit
