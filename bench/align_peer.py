"""Runs parangonar's DualDTWNoteMatcher for align.py, in an interpreter that need not have Ictus.

Reads a JSON line with a MusicXML path and a MIDI path, and answers with one that has the seconds and the pairs.
"""

import json
import sys
import time
import warnings
from contextlib import redirect_stdout

warnings.simplefilter("ignore")


def matched(source: str, recording: str) -> dict[str, object]:
    import partitura
    from parangonar import DualDTWNoteMatcher

    part = partitura.load_musicxml(source)[0]
    written = part.note_array(include_grace_notes=True)
    played = partitura.load_performance_midi(recording).note_array()
    start = time.process_time()
    found = DualDTWNoteMatcher()(written, played, process_ornaments=True, score_part=part)
    seconds = time.process_time() - start
    strokes = {str(note["id"]): (int(note["pitch"]), 1000 * float(note["onset_sec"])) for note in played}
    pairs = [(str(each["score_id"]), *strokes[each["performance_id"]]) for each in found if each["label"] == "match"]
    return {"seconds": seconds, "pairs": pairs}


if __name__ == "__main__":
    for line in sys.stdin:
        with redirect_stdout(sys.stderr):
            answer = matched(*json.loads(line))
        print(json.dumps(answer), flush=True)
