"""A visitor without a browser: it speaks Streamlit's protocol over the server's websocket."""

import asyncio
import json
from urllib.parse import urlsplit

from streamlit.components.v2.bidi_component.main import _make_trigger_id
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection

PATIENCE = 60  # seconds


def stream_address(link: str) -> str:
    return f"ws://{urlsplit(link).netloc}/_stcore/stream"


class Visitor:
    """`elements` are those of the page as it was last drawn."""

    def __init__(self, connection: ClientConnection, link: str) -> None:
        self.connection, self.page, self.query = connection, urlsplit(link).path.strip("/"), urlsplit(link).query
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
        await self._rerun(message)

    @property
    def picture(self) -> str:
        players = (each.bidi_component for each in self.elements if "mount" in each.bidi_component.component_name)
        return "".join(json.loads(player.json)["scene"] for player in players)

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
