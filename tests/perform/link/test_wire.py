import socket

from ictus.perform.link.wire import socket_pair


def test_where_a_pair_is_tcp_as_on_windows_small_writes_are_not_held_back(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as server:
        ends = socket.create_connection(server.getsockname()), server.accept()[0]
    monkeypatch.setattr(socket, "socketpair", lambda: ends)
    for end in socket_pair():
        with end:
            assert end.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
