from pathlib import Path

import pytest

from instances import InputError, InputWarning, load


@pytest.fixture
def samples():
    """Files of each format, which every release must go on reading."""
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


@pytest.fixture
def doubted(write):
    """The instance, and the one warning that it gives, which must start with the file."""

    def doubted(name, content, **options):
        path = write(name, content)
        with pytest.warns(InputWarning) as caught:
            instance = load(path, **options)
        (message,) = (str(warning.message) for warning in caught)
        assert message.startswith(f"{path}: ") and "\n" not in message
        return instance, message

    return doubted
