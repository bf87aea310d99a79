"""Replies, kept for whoever asks next."""

import math
import time
from collections import OrderedDict

from pages.server.pool.messages import Reply

OVERHEAD = 400  # bytes that an entry takes beside its content
BRIEFLY = 30.0  # seconds for which a reply is kept that might be better another time


class Cache:
    """When it is full, what has gone unused the longest is dropped."""

    def __init__(self, most_bytes: int) -> None:
        self.most_bytes, self.bytes = most_bytes, 0
        self._entries = OrderedDict[bytes, tuple[Reply, float]]()

    def get(self, key: bytes) -> Reply | None:
        if key not in self._entries:
            return None
        self._entries.move_to_end(key)
        reply, expiry = self._entries[key]
        return reply if time.monotonic() < expiry else None

    def put(self, key: bytes, reply: Reply) -> None:
        if key in self._entries:
            self._drop(key)
        if _size(reply) > self.most_bytes / 2:
            return
        self._entries[key] = reply, math.inf if reply.lasting else time.monotonic() + BRIEFLY
        self.bytes += _size(reply)
        while self.bytes > self.most_bytes:
            self._drop(next(iter(self._entries)))

    def _drop(self, key: bytes) -> None:
        self.bytes -= _size(self._entries.pop(key)[0])


def _size(reply: Reply) -> int:
    return len(reply.content) + OVERHEAD
