import os
import pty
from contextlib import closing
from select import select

import pytest

from ictus.model.errors import IctusError
from ictus.perform.ports.kinds import open_input, open_output
from ictus.perform.ports.port import PortOptions

NOTE = b"\x90\x3c\x40"


@pytest.fixture
def pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    return tmp_path / "pipe"


def test_an_output_keeps_its_messages_for_a_reader_that_comes_later(pipe):
    with closing(open_output(f"raw:{pipe}", PortOptions())) as port:
        port.send([NOTE])
        with pipe.open("rb", buffering=0) as reader:
            assert reader.read(10) == NOTE
            assert port.is_present()
        with pytest.raises(BrokenPipeError):
            port.send([NOTE])


def test_an_output_reopens_for_a_new_reader_without_its_backlog(pipe):
    with closing(open_output(f"raw:{pipe}", PortOptions())) as port:
        with pipe.open("rb", buffering=0) as reader:
            port.send([NOTE])
            assert (reader.read(10), port.is_present()) == (NOTE, True)
            port.send([NOTE * 1_000_000])
            assert port.backlog_bytes
        assert not port.reopen()
        with pipe.open("rb", buffering=0) as reader:
            assert port.reopen()
            reader.read(len(NOTE) * 1_000_000)
            port.send([b"\x80\x3c\x40"])
            assert reader.read(10) == b"\x80\x3c\x40"


def test_an_input_waits_for_its_writer_ends_with_it_and_takes_the_next(pipe):
    with closing(open_input(f"raw:{pipe}", PortOptions())) as port:
        for _ in range(2):
            assert not select([port], [], [], 0)[0]
            pipe.write_bytes(NOTE)
            assert port.read(0) == [NOTE]
            assert not port.ended
            with pytest.raises(BrokenPipeError):
                port.read(0)
            assert port.ended
            assert port.reopen()


def test_a_serial_line_passes_every_byte_unchanged():
    near, far = pty.openpty()
    line_ends = b"\x90\x0a\x0d"
    spec = f"raw:{os.ttyname(far)}"
    with closing(open_output(spec, PortOptions())) as output, closing(open_input(spec, PortOptions())) as source:
        output.send([line_ends])
        assert os.read(near, 10) == line_ends
        os.write(near, line_ends)
        select([source], [], [], 10)
        assert source.read(0) == [line_ends]
    os.close(near)
    os.close(far)


def test_a_document_is_not_written_to(tmp_path):
    (tmp_path / "score.svg").write_text("<svg/>")
    with pytest.raises(IctusError, match="other than MIDI"):
        open_output(f"raw:{tmp_path / 'score.svg'}", PortOptions())


@pytest.mark.parametrize("opener", [open_input, open_output])
@pytest.mark.parametrize(("name", "reason"), [("missing", "no such device"), (".", "cannot be opened")])
def test_what_is_no_port_is_refused(tmp_path, opener, name, reason):
    with pytest.raises(IctusError, match=reason):
        opener(f"raw:{tmp_path / name}", PortOptions())
