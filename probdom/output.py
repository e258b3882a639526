"""Writing an output file so that a crash or a full disk never leaves half of it."""

import os
import uuid
from pathlib import Path

from probdom.errors import InputError


def write_file(path: Path, content: bytes | str, *, overwrite: bool = True) -> None:
    """Write a draft beside the file, and give the draft the file's name once it is complete.

    Text is written as UTF-8, and missing folders are made. With ``overwrite=False``, an existing file is
    left as it is, even if another process creates it at the same moment.
    """
    data = content.encode() if isinstance(content, str) else content
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            _write_new(draft, data)
            if overwrite:
                draft.replace(path)
            else:
                _publish_unless_taken(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _write_new(path: Path, data: bytes) -> None:
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _publish_unless_taken(draft: Path, path: Path) -> None:
    try:
        try:
            # Unlike a rename, a hard link fails if the name is taken.
            path.hardlink_to(draft)
        except OSError:
            # Some file systems, such as FAT, have no hard links. There, an empty file claims the name.
            path.touch(exist_ok=False)
            draft.replace(path)
    except FileExistsError:
        return
