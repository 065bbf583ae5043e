"""Tell a run that was killed from one that is still going, by a lock that dies with its process."""

import atexit
import fcntl
import os
import socket
from pathlib import Path


def previous_run_was_killed(folder: Path) -> bool:
    """Sign this process in, and return whether the only others on record died, on this host, without signing out."""
    host, killed, alive = socket.gethostname(), [], False
    try:
        folder.mkdir(parents=True, exist_ok=True)
        others = list(folder.iterdir())
        own = folder / f"{os.getpid()}@{host}"
        descriptor = os.open(own, os.O_CREAT | os.O_WRONLY)
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        atexit.register(own.unlink, missing_ok=True)
        for other in others:
            if other == own or (other.name.endswith(f"@{host}") and _is_unlocked(other)):
                killed.append(other)
            else:
                alive = True
        if alive:
            return False
        for other in set(killed) - {own}:
            other.unlink()
    except OSError:  # no locks on this file system, or no room: leave it to --unlock
        return False
    return bool(killed)


def _is_unlocked(path: Path) -> bool:
    with path.open("r+") as stream:
        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
    return True
