"""`ictus completion`. argcomplete has a command for this, but pipx and uv do not put it on the PATH."""

from argparse import ArgumentParser, Namespace

_EXAMPLES = """examples:
  eval "$(ictus completion bash)"      in ~/.bashrc
  eval "$(ictus completion zsh)"       in ~/.zshrc, after compinit"""


def configure(parser: ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("shell", choices=("bash", "zsh"))


def run(arguments: Namespace) -> int:
    from argcomplete.shell_integration import shellcode

    # Not through the console, which would strip the control character that the script splits words on.
    print(shellcode(["ictus", "perform"], shell=arguments.shell))
    return 0
