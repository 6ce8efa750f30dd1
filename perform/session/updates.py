"""What a session tells its observers, such as the log."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..engine.status import Move, Output, Status
from ..link.protocol import Traffic
from ..pieces import OpenPiece


class Update(NamedTuple):
    """The latest state, and everything since the update before. `finished` means that the piece has ended."""

    piece: OpenPiece
    status: Status
    finished: bool
    traffic: Sequence[Traffic]
    moves: Sequence[Move]
    unheard: Sequence[Output] = ()


Observer = Callable[[Update], None]
"""Called in order on the session's own thread. One that raises is reported and dropped, and the music goes on."""
