import os
import subprocess

import pytest

from support.commands import BIN

COMPLETE = """
eval "$(ictus completion bash)"
COMP_LINE=$1 COMP_POINT=${#1} COMP_TYPE=9
read -a COMP_WORDS <<<"$1"
function=$(complete -p "${COMP_WORDS[0]}" | sed 's/.*-F \\([^ ]*\\).*/\\1/')
$function "${COMP_WORDS[0]}"
echo ${COMPREPLY[@]}
"""


@pytest.mark.needs("bash")
@pytest.mark.parametrize(
    ("line", "offered"),
    [("ictus ren", "render"), ("perform --hea", "--headless"), ("ictus perform x.svg --mode tr", "trigger")],
)
def test_bash_completes_with_only_our_two_commands_on_the_path(tmp_path, line, offered):
    for command in ("ictus", "perform"):
        (tmp_path / command).symlink_to(BIN / command)
    environment = os.environ | {"PATH": f"{tmp_path}{os.pathsep}{os.defpath}"}
    result = subprocess.run(["bash", "-c", COMPLETE, "bash", line], env=environment, capture_output=True, text=True)
    assert result.stdout.split() == [offered]
