"""A file that replaces another inherits who may read and write it."""

from __future__ import annotations

import ctypes
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

_ACCESS_LIST = 0x4  # DACL_SECURITY_INFORMATION


def copy_permissions(old: Path, new: Path) -> None:
    """As far as the file system knows permissions, and this user may give them."""
    if sys.platform == "win32":
        security, size = ctypes.WinDLL("advapi32"), ctypes.c_ulong()
        security.GetFileSecurityW(str(old), _ACCESS_LIST, None, 0, ctypes.byref(size))
        descriptor = ctypes.create_string_buffer(size.value or 1)
        if security.GetFileSecurityW(str(old), _ACCESS_LIST, descriptor, size, ctypes.byref(size)):
            security.SetFileSecurityW(str(new), _ACCESS_LIST, descriptor)
    else:
        status = old.stat()
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(new, owner, group)
        with suppress(OSError):
            shutil.copystat(old, new)  # on Linux, with the access control list
            os.utime(new)
