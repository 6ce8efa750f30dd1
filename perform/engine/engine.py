"""The engine's face: messages, commands and the time go in; messages and the next deadline come out."""

from math import inf

from ...model import midi
from ...model.errors import IctusError
from ..actions import Command
from ..modes import make_mode
from . import report, transport
from .compiled import CompiledLayer
from .cursor import SLACK_MS
from .forecast import Forecast
from .performance import Performance
from .player import Player
from .settings import Binding, Settings
from .status import Move, Output, Status

FORECAST_ROOM_MS = 8
"""With less time than this to the next deadline, a forecast would be stale too soon to be worth its cost."""


class Engine:
    """Performs a compiled layer. It begins stopped at `settings.start`, and refuses settings that do not fit the layer.

    Times are milliseconds on any clock that never runs back. Each method that takes the time first plays all that is
    due by then, and gives the messages to send at once, in order. Between calls, call `advance` at `deadline_ms`.
    """

    def __init__(self, layer: CompiledLayer, settings: Settings) -> None:
        self._performance = Performance(layer, settings, make_mode)
        self._player = Player(self._performance)
        self._forecast: Forecast | None = None

    @property
    def settings(self) -> Settings:
        """The settings as they now stand, with live changes and learned bindings."""
        return self._performance.settings

    @property
    def deadline_ms(self) -> float | None:
        """When something is next due. None while all waits for the player."""
        deadline_ms = self._performance.deadline_ms
        return None if deadline_ms == inf else deadline_ms

    @property
    def deadline_is_exact(self) -> bool:
        """False if no more than a sample of an envelope is due, which is not worth spinning for."""
        return self._performance.deadline_is_exact

    @property
    def finished(self) -> bool:
        """The music has ended, or cannot go on since the input has. The closing reset has been given out."""
        performance = self._performance
        return performance.state == "ended" or (performance.route.unattended and performance.state != "running")

    @property
    def has_requests(self) -> bool:
        return bool(self._player.requests)

    def advance(self, now_ms: float) -> list[Output]:
        performance = self._performance
        sound, strands = performance.sound, len(performance.strands.running)
        stale = self._forecast is not None and self._forecast.until_ms <= now_ms + SLACK_MS
        performance.advance(now_ms)
        outputs, sound.outputs = sound.outputs, []
        if outputs or stale or strands != len(performance.strands.running) or performance.state != "running":
            self._forecast = None
        return outputs

    def prepare(self, now_ms: float) -> None:
        """Use idle time to work out the next hit for `anticipate`. It changes nothing that will be heard."""
        performance = self._performance
        mode = performance.mode
        foreseeable = performance.state == "running" and mode.takes_hits and not mode.cruising
        if self._forecast is None and foreseeable and performance.deadline_ms - now_ms > FORECAST_ROOM_MS:
            mode.prepare()
            controller, guard_ms = self._player.controller, performance.settings.guard_ms
            from_ms = controller.last_press_ms + guard_ms + SLACK_MS
            busy = controller.busy_keys()
            if mode.reads_keys:
                from_ms, busy = -inf, busy | controller.keys_pressed_since(now_ms - guard_ms)
            self._forecast = Forecast(performance, from_ms, busy)

    def anticipate(self, message: bytes, now_ms: float, input: int = 0) -> list[tuple[int, bytes]]:
        """The ports and messages with which `receive` would begin its answer, if they are prepared; else none.

        Send them at once, call `receive` with the same arguments, and send what `forecast.unsent` leaves of that.
        """
        forecast = self._forecast
        if forecast is None or not forecast.from_ms < now_ms < self._performance.deadline_ms - SLACK_MS:
            return []
        if len(message) != 3 or message[0] & 0xF0 != midi.NOTE_ON or not 0 < (force := message[2]) < 128:
            return []
        if message[1] > 127 or message[1] in forecast.other_keys:
            return []
        ahead = []
        if forecast.echoes:
            port, start = forecast.echoes[message[1]]
            ahead.append((port, start + message[2:]))
        if (sure := forecast.sure) is None or (message[1] in sure.keys and now_ms >= sure.from_ms):
            ahead += [(port, sent + by[force : force + 1] if by else sent) for port, sent, by in forecast.messages]
        return ahead

    def receive(self, message: bytes, now_ms: float, input: int = 0) -> list[Output]:
        """A message from one of the inputs. Anything that is not one whole channel message is passed over."""
        if not message or message[0] >= midi.SYSEX or midi.fault_in(message):
            return self.advance(now_ms)
        self._performance.advance(now_ms)
        self._player.hear(message, input)
        return self._settle()

    def command(self, command: Command, now_ms: float) -> list[Output]:
        """Carry out a named action. One that cannot be done leaves a notice and lets the music go on."""
        self._performance.advance(now_ms)
        self._player.obey(command)
        return self._settle()

    def end_input(self, now_ms: float) -> list[Output]:
        """No more input will come. Loops and open vamps are left, and the first wait for a hit is the end."""
        self._performance.advance(now_ms)
        self._performance.route.unattended = True
        self._performance.plan()
        return self._settle()

    def switch_layer(self, layer: CompiledLayer, now_ms: float) -> list[Output]:
        """Go on from the same place in another layer of the same score."""
        self._performance.advance(now_ms)
        try:
            transport.switch_layer(self._performance, layer)
        except IctusError as error:
            self._player.tell(str(error))
        return self._settle()

    def load(self, layer: CompiledLayer, settings: Settings, now_ms: float) -> list[Output]:
        """Stop, and stand ready at the start of another piece. If that raises, the present one goes on."""
        performance = Performance(layer, settings, make_mode)
        outputs = self.command(Command("stop"), now_ms)
        performance.follow(self._performance)
        self._performance = self._player.performance = performance
        self._player.bind(settings.bindings)
        return outputs

    def restore(self, port: int, now_ms: float) -> list[Output]:
        """Bring an output that was lost, and has been opened again, to where the others are."""
        performance = self._performance
        performance.advance(now_ms)
        performance.restorer.refresh(port, performance.frontier_ms)
        if port in performance.clock.ports and performance.state == "running":
            performance.clock.start(performance.position_ms)
        return self._settle()

    def set_outputs(self, count: int, now_ms: float) -> list[Output]:
        """The number of open outputs has changed, and with it the way in which tracks are spread over them."""
        self._performance.advance(now_ms)
        transport.set_outputs(self._performance, count)
        return [output for output in self._settle() if output.port < count]

    def set_bindings(self, bindings: tuple[Binding, ...]) -> None:
        self._player.bind(bindings)
        self._forecast = None

    def take_requests(self) -> list[Command]:
        """The commands given since the last call that are for the session or the screen to carry out."""
        requests, self._player.requests = self._player.requests, []
        return requests

    def take_moves(self) -> list[Move]:
        """The playhead's moves since the last call. Only the latest few thousand are kept."""
        moves = list(self._performance.moves)
        self._performance.moves.clear()
        return moves

    def take_unheard(self) -> list[Output]:
        """The player's own notes that were kept from the output since the last call, as they would have been sent."""
        unheard = list(self._performance.sound.unheard)
        self._performance.sound.unheard.clear()
        return unheard

    def status(self, now_ms: float) -> Status:
        performance = self._performance
        layer, route, rate = performance.layer, performance.route, performance.playhead.rate
        score_ms = performance.playhead.position(now_ms)
        heard_ms = report.heard_ms(performance, score_ms)
        position = layer.grid.position(heard_ms)
        loop, vamp = route.find("loop"), route.vamp_at(performance.frontier_ms)
        next_ids, next_keys = performance.mode.expected()
        return Status(
            transport=report.transport_of(performance),
            settings=performance.settings,
            layer=layer.name,
            score_ms=score_ms,
            duration_ms=layer.duration_ms,
            place=f"{min(max(int(score_ms), performance.frontier_ms), layer.duration_ms)}ms",
            position=position,
            rate=rate,
            bpm=position.bpm and position.bpm * rate,
            current_ids=report.ids_at(performance, heard_ms),
            next_ids=next_ids,
            next_keys=next_keys,
            tracks=report.tracks_of(performance),
            hits=self._player.hits,
            ignored_hits=self._player.ignored_hits,
            loop=loop.span if loop else None,
            vamp=vamp.span if vamp else None,
            leaving_vamp=bool(vamp and vamp.leaving),
            cruising=performance.mode.cruising,
            learning=self._player.controller.learning,
            notice=self._player.notice,
            notices=self._player.notices,
        )

    def _settle(self) -> list[Output]:
        self._forecast = None
        self._performance.schedule()
        return self.advance(self._performance.now_ms)
