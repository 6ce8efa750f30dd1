"""Starting, stopping and moving a performance, and changing its mode or layer while it runs."""

from dataclasses import replace

from ...model import midi
from ..modes import make_mode, mode_named
from ..places import find_voices
from .compiled import NO_ROW, CompiledLayer
from .counterpart import Counterpart
from .cursor import Cursor
from .mixer import Mixer
from .performance import Performance
from .sound import Note


def start(performance: Performance, *, by_hit: bool = False) -> None:
    """Reset, restore, and run from where the playhead stands, or from the beginning after an ending."""
    if performance.state == "running":
        performance.parked = False
        performance.plan()
        return
    if performance.state == "ended":
        _rewind(performance)
    if performance.state != "paused":
        performance.route.last_start_ms = performance.frontier_ms
    # A hit is waiting for its note, and need not wait for a reset that has been sent already.
    if not (by_hit and performance.sound.is_reset):
        performance.sound.silence(range(performance.settings.outputs))
    performance.parked = by_hit
    _run(performance, count_in=performance.settings.count_in and not by_hit)


def pause(performance: Performance) -> None:
    held = [note.row for note in performance.sound.notes if _can_be_struck_again(note, performance.frontier_ms)]
    performance.halt("paused")
    performance.paused_rows = held


def panic(performance: Performance) -> None:
    performance.thru.forget()
    performance.paused_rows = []
    performance.halt("paused" if performance.state == "running" else performance.state, thoroughly=True)


def stop(performance: Performance) -> None:
    performance.halt("stopped")
    _rewind(performance)


def relocate(performance: Performance, score_ms: int) -> None:
    """Jump. Music that plays by itself goes on from there; in the other modes it waits for a hit."""
    running = performance.state == "running"
    performance.halt("paused" if performance.state == "paused" else "stopped")
    performance.route.rearm()
    performance.place(score_ms, score_ms)
    if running:
        performance.parked = performance.mode.takes_hits
        _run(performance, count_in=performance.settings.count_in and not performance.parked)
    performance.plan()


def switch_mode(performance: Performance, mode: str, lead: str | None) -> None:
    """Change the mode, or the voices that lead, keeping the place and the notes that sound."""
    tracks = () if lead is None else find_voices(performance.layer, lead)
    mode_named(mode)
    performance.settings, performance.lead = replace(performance.settings, mode=mode, lead=lead), tracks
    performance.mode = make_mode(performance)
    performance.strands.cut(performance.strands.running)
    performance.flush()
    for note in performance.sound.notes:
        note.kept = False
    performance.sound.release([note for note in performance.sound.notes if note.end_ms < performance.frontier_ms])
    performance.playhead.touch = None
    performance.parked = performance.parked and performance.mode.takes_hits
    performance.tempo.interrupt()
    if not performance.mode.follows_tempo:
        performance.set_rate(performance.settings.speed)
    performance.join_glides(performance.position_ms, performance.frontier_ms)
    _go_on(performance)


def switch_layer(performance: Performance, layer: CompiledLayer) -> None:
    """Go on from the same place in another layer. A note that sounds there too is kept, and ends as it does there."""
    sound, old = performance.sound, performance.layer
    settings = replace(performance.settings, mix=sound.mixer.as_mix())
    mixer = Mixer(layer, settings)
    lead = () if settings.lead is None else find_voices(layer, settings.lead)
    performance.strands.cut(performance.strands.running)
    performance.flush()
    counterpart = Counterpart(old, layer)
    score_ms, frontier_ms = counterpart.place(performance.position_ms, performance.frontier_ms)
    rows: dict[Note, int] = {}
    for note in sound.notes:
        rows[note] = counterpart.note(note.row, frontier_ms, taken=rows.values())
    sound.release([note for note, row in rows.items() if row == NO_ROW and not note.kept])
    for note in sound.notes:
        sound.tie(note, NO_ROW)

    old_gains = sound.mixer.gains
    performance.layer, performance.lead, sound.layer, sound.mixer = layer, lead, layer, mixer
    for note in sound.notes:
        sound.tie(note, rows[note])
    before = performance.playhead
    performance.playhead = Cursor(
        layer.rows, layer.rows.order, performance.now_ms, before.position(sound.now_ms), before.rate
    )
    performance.playhead.limit_ms = performance.playhead.score_ms
    performance.route.retime(counterpart.time)
    performance.mode.change_layer()
    performance.take_up(score_ms, frontier_ms)
    performance.tempo.forget()
    performance.clock.catch_up(score_ms)
    if performance.state == "running":
        sound.refade(old_gains)
    _go_on(performance)


def set_outputs(performance: Performance, count: int) -> None:
    """Spread the tracks over another number of outputs, as through a pause of no length."""
    running = performance.state == "running"
    if running:
        pause(performance)
    performance.settings = replace(performance.settings, outputs=count)
    performance.sound.mixer = Mixer(performance.layer, performance.settings)
    performance.restorer.forget()
    if running:
        start(performance)


def _go_on(performance: Performance) -> None:
    if performance.state == "running":
        performance.restorer.bring_to(performance.position_ms, performance.frontier_ms, performance.mode)
    performance.plan()


def _rewind(performance: Performance) -> None:
    performance.state = "stopped"
    performance.route.rearm()
    performance.tempo.forget()
    performance.place(performance.route.start_ms, performance.route.start_ms)
    performance.set_rate(performance.settings.speed)
    performance.plan()


def _run(performance: Performance, *, count_in: bool) -> None:
    playhead, settings = performance.playhead, performance.settings
    held, score_ms = performance.paused_rows, performance.position_ms
    performance.state = "running"
    performance.take_up(score_ms, performance.frontier_ms)
    performance.restorer.enter(score_ms, performance.frontier_ms, performance.mode)
    performance.clock.ports = tuple(dict.fromkeys(port % settings.outputs for port in settings.clock_ports))
    performance.clock.start(score_ms)
    if count_in:
        playhead.time_ms += performance.click.count_in(score_ms, playhead.rate, settings)
    elif not performance.mode.takes_hits:
        performance.batch.note_ons += [(row, playhead) for row in held]
        performance.flush()
    performance.plan()


def _can_be_struck_again(note: Note, frontier_ms: int) -> bool:
    """A drum has died away by itself, and a second stroke would be a wrong note."""
    return note.end_ms > frontier_ms and note.sent.message[0] & 0x0F != midi.DRUM_CHANNEL
