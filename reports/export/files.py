"""Writing a file so that a failure loses nothing."""

import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from vecg.model.notices import VecgError


def write_file(path: Path, content: bytes | Iterable[bytes], *, inputs: Iterable[Path] = ()) -> None:
    """All of `content` or nothing: an older file stays until the new one is whole. None of `inputs` is replaced."""
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".vecg-{secrets.token_hex(4)}.part"
    try:
        if path.exists() and not path.is_file():
            raise VecgError("output_not_a_file", path=str(path))
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            raise VecgError("output_is_input", path=str(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("xb") as file:
            file.writelines([content] if isinstance(content, bytes) else content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    except OSError as error:
        raise VecgError("cannot_write", path=str(path), reason=error.strerror or str(error)) from error
    finally:
        with suppress(OSError):
            temporary.unlink()
