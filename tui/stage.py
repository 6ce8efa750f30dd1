"""The main screen: the score, and all that stands round it."""

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.screen import Screen

from ..perform.session.session import Session
from .canvas import Canvas
from .panels.messages import Messages
from .panels.midi_monitor import MidiMonitor
from .panels.mixer import Mixer
from .panels.port_bar import PortBar
from .panels.progress import Progress
from .panels.readout import Readout
from .panels.title_bar import TitleBar
from .score.graphics import Graphics
from .score.picture_view import PictureView
from .score.text_view import TextView

_ROOMY = (139, 43)
"""A terminal with more columns and lines than these has the readout in double size."""


class Stage(Screen[None], inherit_bindings=False):
    """Its `action_` methods are the registry's actions of the same names."""

    def __init__(self, session: Session, graphics: Graphics | None, locked: bool) -> None:
        super().__init__()
        self._session = session
        self._title_bar = TitleBar(session, locked)
        self._messages = Messages(session)
        self._mixer = Mixer(session)
        self._monitor = MidiMonitor(session)
        self._text = TextView(session)
        self._picture = graphics and PictureView(session, graphics)
        self._canvases: list[Canvas] = []

    @property
    def locked(self) -> bool:
        return self._title_bar.locked

    def compose(self) -> ComposeResult:
        yield self._title_bar
        yield Readout(self._session)
        with Horizontal(id="desk"):
            yield self._text
            if self._picture:
                yield self._picture
            yield Vertical(self._mixer, self._monitor, id="side")
        yield Progress(self._session)
        yield PortBar(self._session)
        yield self._messages

    def on_mount(self) -> None:
        self._canvases = list(self.query(Canvas))
        self._show_picture(self._picture is not None)

    def on_picture_view_failed(self, message: PictureView.Failed) -> None:
        self._show_picture(False)
        self.tell(f"The engraving cannot be shown: {message.error}")

    def on_resize(self, event: events.Resize) -> None:
        self.set_class(event.size.contains(*_ROOMY), "-roomy")

    def follow(self) -> None:
        for canvas in self._canvases:
            canvas.follow()

    def tell(self, text: str) -> None:
        self._messages.tell(text)

    def action_lock(self) -> None:
        self._title_bar.locked = not self.locked
        self.tell("")

    def action_view(self) -> None:
        if self._picture:
            self._show_picture(self._text.display)
        else:
            self.tell("This terminal shows no pictures. The engraving needs Kitty or Sixel graphics, outside tmux.")

    def action_mixer(self) -> None:
        self._mixer.display = not self._mixer.display

    def action_monitor(self) -> None:
        self._monitor.display = not self._monitor.display

    def action_tracks_up(self) -> None:
        self._scroll_tracks(-1)

    def action_tracks_down(self) -> None:
        self._scroll_tracks(1)

    def _show_picture(self, shown: bool) -> None:
        self._text.display = not shown
        if self._picture:
            self._picture.display = shown

    def _scroll_tracks(self, direction: int) -> None:
        (self._mixer if self._mixer.display else self._text).scroll_tracks(direction)
