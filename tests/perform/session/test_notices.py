from ictus.perform.link.protocol import PortState
from ictus.perform.session.notices import Notices, port_news


def test_a_reader_gets_only_what_is_new_and_old_notices_are_forgotten():
    notices = Notices()
    for number in range(1, 1001):
        notices.post(str(number))
    assert notices.after(998) == [(999, "999"), (1000, "1000")]
    assert len(notices.after()) <= 100


def test_a_port_is_news_when_it_goes_and_when_it_returns_but_not_when_its_sender_ends():
    there = [PortState("in", "Pad"), PortState("out", "Synth")]
    gone = [PortState("in", "Pad", "ended"), PortState("out", "Synth", "lost")]
    assert list(port_news(there, gone)) == ['the output "Synth" has gone; it will be reopened when it returns']
    assert list(port_news(gone, gone)) == []
    assert list(port_news(gone, there)) == ['the output "Synth" is back']
