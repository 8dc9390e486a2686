"""What a folder holds, to show that a command left it alone."""


def snapshot(directory):
    """Each file with its content, and each folder with None."""
    return {path: path.read_bytes() if path.is_file() else None for path in directory.rglob("*")}
