"""The top line: what is being played, and whether it is being recorded or the screen is locked."""

from ...perform.actions import Command
from ...perform.session.session import Session
from ..canvas import Canvas
from ..spans import Line, Span, shortened, spread


class TitleBar(Canvas):
    def __init__(self, session: Session, locked: bool) -> None:
        super().__init__(session)
        self.locked = locked

    def draw(self) -> list[Line]:
        session, width = self.session, self.size.width
        piece = session.piece
        left = [Span(shortened(session.pieces[piece.index].title or piece.file.title, width), "strong")]
        for words in (session.status.position.movement, piece.file.composer):
            if words:
                left.append(Span(f"  {shortened(words, width)}", "quiet"))
        right = []
        if len(session.pieces) > 1:
            right.append(Span(f"  piece {piece.index + 1} of {len(session.pieces)}", "", Command("piece")))
        if session.recording:
            right += [Span("  "), Span(f" ● REC {shortened(session.recording, 16)} ", "bad badge", Command("record"))]
        if self.locked:
            right += [Span("  "), Span(" LOCKED ", "warning badge")]
        return [spread(left, right, width)]
