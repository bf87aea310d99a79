"""A visitor without a browser: it speaks Streamlit's protocol over the server's websocket."""

import asyncio
import json
from typing import Any
from urllib.parse import urlsplit

from streamlit.components.v2.bidi_component.main import _make_trigger_id
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection

PATIENCE = 60  # seconds
LONGEST_HOLD = 0.25  # as in mount.js


def stream_address(link: str) -> str:
    return f"ws://{urlsplit(link).netloc}/_stcore/stream"


class Visitor:
    """`elements` are those of the page as it was last drawn."""

    def __init__(self, connection: ClientConnection, link: str) -> None:
        self.connection, self.page, self.query = connection, urlsplit(link).path.strip("/"), urlsplit(link).query
        self.link = urlsplit(link)
        self.elements: list[Element] = []
        self.page_hash = ""

    async def open(self) -> None:
        """The page first asks for the work that the browser has kept, and is told that there is none."""
        await self._rerun(BackMsg())
        keeper = next(each.bidi_component for each in self.elements if "keeper" in each.bidi_component.component_name)
        hello = [{"event": "messages", "value": [[1, "hello", {"sheets": {}}]]}]
        widgets = (message := BackMsg()).rerun_script.widget_states.widgets
        widgets.add(id=_make_trigger_id(keeper.id, "events"), json_trigger_value=json.dumps(hello))
        await self._rerun(message)

    async def enter(self, label: str, text: str) -> None:
        message = BackMsg()
        field = next(each.text_input for each in self.elements if each.text_input.label == label)
        message.rerun_script.widget_states.widgets.add(id=field.id, string_value=text)
        # As in a browser, the picture is asked for first, and the page is told once that has come, or soon anyway.
        ahead = asyncio.create_task(self._draw_ahead(field.id.split("-", 2)[2], text))
        await asyncio.wait([ahead], timeout=LONGEST_HOLD)
        await self._rerun(message)
        await ahead

    async def _draw_ahead(self, field: str, text: str) -> None:
        typing = json.loads(self._players[0]["offer"])["typing"]
        body = json.dumps({"draft": typing["draft"], "field": field, "text": text}).encode()
        reader, writer = await asyncio.open_connection(self.link.hostname, self.link.port)
        head = f"POST /{typing['address']} HTTP/1.0\r\nContent-Type: application/json\r\nContent-Length: {len(body)}"
        writer.write(f"{head}\r\n\r\n".encode() + body)
        await reader.read()
        writer.close()

    @property
    def _players(self) -> list[dict[str, Any]]:
        mounts = (each.bidi_component for each in self.elements if "mount" in each.bidi_component.component_name)
        return [json.loads(each.json) for each in mounts]

    @property
    def picture(self) -> str:
        return "".join(player["scene"] for player in self._players)

    @property
    def alerts(self) -> list[str]:
        return [each.html.body for each in self.elements if 'role="alert"' in each.html.body]

    @property
    def has_crashed(self) -> bool:
        return any(each.HasField("exception") for each in self.elements)

    async def _rerun(self, message: BackMsg) -> None:
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        message.rerun_script.page_script_hash = self.page_hash
        async with asyncio.timeout(PATIENCE):
            await self.connection.send(message.SerializeToString())
            while True:
                news = ForwardMsg.FromString(await self.connection.recv(decode=False))
                kind = news.WhichOneof("type")
                if kind == "new_session":
                    self.elements = []
                elif kind == "navigation":
                    self.page_hash = news.navigation.page_script_hash
                elif kind == "delta" and news.delta.HasField("new_element"):
                    self.elements.append(news.delta.new_element)
                elif kind == "script_finished" and news.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                    return
