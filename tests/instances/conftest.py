from pathlib import Path

import pytest

from instances import InputError, load


@pytest.fixture
def samples():
    """Files of format 1, which every release must go on reading."""
    return Path(__file__).parent / "samples"


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def refusal(write):
    """The message with which a file is refused. It must be one line that starts with the file."""

    def refusal(name, content, reader=load, **options):
        path = write(name, content)
        with pytest.raises(InputError) as error:
            reader(path, **options)
        message = str(error.value)
        assert message.startswith(f"{path}: ") and "\n" not in message
        return message.removeprefix(f"{path}: ")

    return refusal
