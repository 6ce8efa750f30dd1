"""The command that runs one of our modules in a new interpreter."""

import sys


def python_command(module: str, *arguments: str) -> list[str]:
    """It calls the module's `main(*arguments)`, whose result is the exit status.

    Unlike multiprocessing, this never runs the user's script again. -P and the order of the path keep a user's own
    modules from shadowing anything, while Ictus is still found wherever this process found it.
    """
    end = 1 + len(arguments)
    program = f"import sys; sys.path += sys.argv[{end}:]; from {module} import main; sys.exit(main(*sys.argv[1:{end}]))"
    return [sys.executable, "-P", "-c", program, *arguments, *sys.path]
