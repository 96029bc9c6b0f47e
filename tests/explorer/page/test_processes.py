"""Several processes behind one address."""

import asyncio
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from bokeh.util.token import generate_jwt_token

from explorer.page.front import Backend, relay
from tests.explorer.page.driver import SERVE, running


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_websocket_reaches_the_process_that_made_its_page_and_a_dead_one_is_passed_over():
    async def answer(number, reader, writer):
        writer.write(f"{number} ".encode() + await reader.readuntil(b"\r\n\r\n"))
        writer.close()

    async def try_it():
        servers = [await asyncio.start_server(lambda *ends, n=n: answer(n, *ends), "127.0.0.1") for n in range(3)]
        listener, backends = (
            socket.create_server(("127.0.0.1", 0)),
            [Backend(each.sockets[0].getsockname()[1]) for each in servers],
        )
        front = asyncio.create_task(relay(listener, backends, lambda: None))

        async def ask(header):
            reader, writer = await asyncio.open_connection(*listener.getsockname())
            writer.write(f"GET / HTTP/1.1\r\n{header}\r\n\r\n".encode())
            heard = (await reader.read()).decode()
            writer.close()
            return int(heard[0]), heard

        def socket_for(number):
            token = generate_jwt_token("session", extra_payload={"headers": {"X-Domset-Process": str(number)}})
            return f"Sec-WebSocket-Protocol: bokeh, {token}"

        pages = [await ask("Connection: keep-alive\r\nx-domset-process: 7") for _ in range(6)]
        assert {number for number, _ in pages} == {0, 1, 2}
        assert all(
            heard.endswith(f"1.1\r\nConnection: close\r\nX-Domset-Process: {number}\r\n\r\n") for number, heard in pages
        )
        assert [(await ask(socket_for(number)))[0] for number in (2, 2, 0, 1, 1)] == [2, 2, 0, 1, 1]
        assert (await ask("Sec-WebSocket-Protocol: bokeh, nonsense"))[0] in range(3)
        servers[1].close()
        assert (await ask(socket_for(1)))[0] != 1
        front.cancel()

    # Playwright has an event loop running on this thread.
    with ThreadPoolExecutor() as pool:
        pool.submit(asyncio.run, try_it()).result()


@pytest.mark.skipif(sys.platform == "win32", reason="it needs SIGKILL")
def test_each_process_serves_a_teachers_methods_and_all_end_with_the_first(visit, tmp_path):
    (tmp_path / "mine.py").write_text("def everybody(graph):\n    return list(graph)\n")
    with running([*SERVE, "--processes", "2", "--methods", str(tmp_path / "mine.py")]) as server:
        users = [visit("?network=karate&method=everybody", url=server.url) for _ in range(2)]
        for user in users:
            user.sees("34, at most 30 above")
            user.press("Table")
            user.page.get_by_role("columnheader", name="Degree").wait_for()
        children = [each for each in psutil.Process(server.pid).children() if "spawn_main" in " ".join(each.cmdline())]
        tabs = [[each for each in child.net_connections() if each.status == "ESTABLISHED"] for child in children]
        assert list(map(len, tabs)) == [1, 1]
        for user in users:
            user.page.close()
        server.kill()
        deadline = time.monotonic() + 60
        while any(map(is_alive, children)):
            assert time.monotonic() < deadline, "a process outlived the first"
            time.sleep(0.05)
