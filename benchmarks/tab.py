"""A browser tab without the browser: it speaks Bokeh's protocol, so that a load test leaves the cores to the server."""

import asyncio
import json
import re
import time
import uuid
from urllib.parse import parse_qs

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from solvers.networks.models import MODELS

PATIENCE = 240
DEGREES = MODELS["er"].shape[0].stops
_TIMEOUTS = {"connect_timeout": PATIENCE, "request_timeout": PATIENCE}


def models_in(value):
    if isinstance(value, dict) and "attributes" in value:
        yield value
    for part in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from models_in(part)


def _is_mean_degree(model):
    return model["attributes"].get("title", "").startswith("Mean degree")


def _networks_in(address):
    """The page's address is a dict, which Bokeh sends as a list of entries."""
    fields = dict(address.get("entries", ())) if isinstance(address, dict) else {}
    return parse_qs(fields.get("query", "")).get("network", [])


class Tab:
    def __init__(self):
        self.networks, self.faults, self.stages = [], [], set()
        self._models, self._drawn, self._charted = [], asyncio.Event(), asyncio.Event()
        self._has_painted, self._heard = False, asyncio.Event()
        self._dragged, self._asked, self._waits = None, {}, []

    async def open(self, url, query):
        page = await AsyncHTTPClient().fetch(url + query, **_TIMEOUTS)
        token = re.search(r'"token":"([^"]+)"', page.body.decode())[1]
        request = HTTPRequest(url.replace("http", "ws").rstrip("/") + "/ws", **_TIMEOUTS)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token], max_message_size=2**30)
        await self._receive()
        self._send("PULL-DOC-REQ", {})
        while "doc" not in (reply := await self._receive()):
            pass  # a heartbeat may come first
        self._models = list(models_in(reply))
        self._listening = asyncio.create_task(self._listen())
        self._send_event("document_ready", [])
        for attributes in (model["attributes"] for model in self._models):  # a quick result comes with the page
            self.networks += _networks_in(attributes.get("address"))
            if attributes.get("scene"):
                self._take_scene()
            elif "sentences" in str(attributes.get("reel")):
                self._drawn.set()
        return self

    async def drawn(self):
        await asyncio.wait_for(self._drawn.wait(), PATIENCE)
        return self

    async def charted(self):
        await asyncio.wait_for(self._charted.wait(), PATIENCE)
        return self

    async def set_mean_degree(self, value):
        """Returns the seconds until the new picture has arrived."""
        started = time.perf_counter()
        self._drawn.clear()
        self._change(_is_mean_degree, "value", str(value))
        await self.drawn()
        return time.perf_counter() - started

    async def drag_mean_degree(self, stops, seconds):
        """Drag through the stops of these indices, and let go. Returns the waits for each picture, and for the last."""
        started, slider = time.perf_counter(), self._component("Slider", 1)
        while (share := (time.perf_counter() - started) / seconds) < 1:
            stop = stops[int(share * len(stops))]
            if stop != self._dragged:
                self._dragged, self._asked[DEGREES[stop]] = stop, time.perf_counter()
                self._heard.clear()
                self._send_message(slider, stop=stop)
                await asyncio.wait_for(self._heard.wait(), PATIENCE)
            await asyncio.sleep(0.05)
        released = time.perf_counter()
        self._send_message(slider, stop=stops[-1], isReleased=True)
        while f"c={DEGREES[stops[-1]]:g}," not in self.networks[-1]:
            assert time.perf_counter() < released + PATIENCE
            await asyncio.sleep(0.02)
        waits, self._waits = self._waits, []
        return waits, time.perf_counter() - released

    async def next_reel(self, is_start):
        """Ask the Spin glass tab's Markov chain for more frames, and return the seconds until they have arrived."""
        started = time.perf_counter()
        self._drawn.clear()
        self._send_message(self._component("HeatCanvas"), run="play", press=1, isStart=is_start)
        await self.drawn()
        return time.perf_counter() - started

    def pause_at(self, step):
        """Playing needs no server. This is all that it hears of it."""
        self._change(lambda model: model["name"].startswith("Player"), "step", step)

    def close(self):
        self._listening.cancel()
        self._socket.close()

    def _change(self, is_wanted, name, value):
        model = next(model for model in self._models if is_wanted(model))
        event = {"kind": "ModelChanged", "model": {"id": model["id"]}, "attr": name, "new": value}
        self._send("PATCH-DOC", {"events": [event]})

    def _send_event(self, name, entries):
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        self._send("PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]})

    def _take_scene(self):
        if not self._has_painted:
            self._send_message(self._component("NetworkCanvas"), painted=True)  # at this the server builds the charts
        self._has_painted = True
        self._drawn.set()

    def _look_for_chart(self, message):
        if not self._charted.is_set() and any(model["name"] == "Figure" for model in models_in(message)):
            self._charted.set()

    def _component(self, name, number=0):
        return [model["id"] for model in self._models if model["attributes"].get("class_name") == name][number]

    def _send_message(self, component, **entries):
        message = {"type": "map", "entries": list(entries.items())}
        self._send_event("data_event", [["model", {"id": component}], ["data", message]])

    def _send(self, kind, content):
        for part in ({"msgid": uuid.uuid4().hex, "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def _receive(self):
        header, _, content = [json.loads(await self._socket.read_message()) for _ in range(3)]
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._socket.read_message()
        if header["msgtype"] == "ERROR":
            self.faults.append(content["text"])
        return content

    async def _listen(self):
        while True:
            for event in (await self._receive()).get("events", ()):
                name, value = event.get("attr"), event.get("new")
                self._look_for_chart(event)
                if name == "scene":
                    self._take_scene()
                elif name == "reel":
                    self._drawn.set()
                elif "'heard'" in str(event.get("msg_data")):
                    self._heard.set()
                elif name == "caption" and (asked := self._asked.get(float(re.search(r"c = ([\d.]+)", value)[1]))):
                    self._waits.append(time.perf_counter() - asked)
                elif name == "address":
                    self.networks += _networks_in(value)
                elif "went wrong" in (text := str(value)):
                    self.faults.append(text)
                elif "…" in text:
                    self.stages.add(text)
