"""Which tracks the screen sets apart as the player's."""

from ..perform.engine.status import Status


def lead_tracks(status: Status) -> set[int]:
    """From 0. None are set apart where the player has all of them, or only listens or conducts."""
    lead = {at for at, track in enumerate(status.tracks) if track.lead}
    return set() if status.mode in ("play", "conduct") or len(lead) == len(status.tracks) else lead
