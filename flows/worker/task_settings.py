"""Prefect's settings in the form that is cheapest for a worker to take up.

Left alone, a task spends about 0.1 s before it starts, which is more than many solves take. It parses a
bundle of some 140 root certificates twice, even for an API without TLS, and builds its settings anew from the
environment and several files.
"""

from pathlib import Path
from typing import Any

import certifi
from distributed import get_worker
from prefect.context import SettingsContext, get_settings_context
from prefect.settings import PREFECT_API_SSL_CERT_FILE, Settings

_END_OF_CERTIFICATE = "-----END CERTIFICATE-----\n"


class TaskSettings(SettingsContext):
    """While this is entered, tasks that are submitted carry `remote`, ready made."""

    remote: Settings

    def serialize(self, include_secrets: bool = True) -> dict[str, Any]:
        return {"profile": self.profile, "settings": self.remote}


def task_settings(short_bundle: str) -> TaskSettings:
    """The current settings, for a worker on which `write_short_bundle` gave this path."""
    current = get_settings_context()
    remote = current.settings
    if (remote.api.url or "").startswith("http://"):
        remote = remote.copy_with_update({PREFECT_API_SSL_CERT_FILE: short_bundle})
    return TaskSettings(profile=current.profile, settings=current.settings, remote=remote)


def write_short_bundle() -> str:
    """On a worker: write a bundle of one certificate, the least that Prefect accepts, and return its path."""
    path = Path(get_worker().local_directory, "one-certificate.pem")
    if not path.exists():  # another sweep's task may be reading it
        path.write_text(certifi.contents().partition(_END_OF_CERTIFICATE)[0] + _END_OF_CERTIFICATE)
    return str(path)
