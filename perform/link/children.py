"""Starting one of our modules in a process of its own, which talks to its parent through a socket."""

import os
import socket
import subprocess
import sys
from typing import Any

from ...model.runtime.interpreter import python_command


def spawn(module: str, far_end: socket.socket, **environment: str) -> "subprocess.Popen[bytes]":
    """Call `main(descriptor)` in a module of `perform`.

    The child gets a process group of its own, so that it outlives whatever kills ours, and no terminal.
    """
    command = python_command(f"ictus.perform.{module}", str(far_end.fileno()))
    nowhere = subprocess.DEVNULL
    options: dict[str, Any] = {"stdin": nowhere, "stdout": nowhere, "stderr": nowhere, "env": os.environ | environment}
    if sys.platform == "win32":
        far_end.set_inheritable(True)
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        # The child gets this handle alone. One meant for a sibling would hide that sibling's death.
        only = subprocess.STARTUPINFO(lpAttributeList={"handle_list": [far_end.fileno()]})
        return subprocess.Popen(command, startupinfo=only, creationflags=flags, **options)
    return subprocess.Popen(command, pass_fds=[far_end.fileno()], start_new_session=True, **options)
