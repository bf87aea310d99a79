"""What passes between the server and a worker: pickles, each after its length."""

import hashlib
import io
import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import IO, Any, NamedTuple

from pages.server.pool.limits import MOST_SECONDS

LENGTH_BYTES = 8
GIVE_UP = b""  # from the server: nobody wants the job in hand any more


class Request(NamedTuple):
    call: bytes  # the job and its arguments
    key: bytes
    seconds: float
    is_kept: bool = True  # false for an answer that nobody will ask for again


class Reply(NamedTuple):
    """A job's value or its error. It is kept pickled, so that its size is known and each visitor gets a copy."""

    content: bytes
    lasting: bool = True  # would the job always end so?

    @classmethod
    def of_value(cls, value: object, lasting: bool) -> "Reply":
        return cls(pickle.dumps((None, value)), lasting)

    @classmethod
    def of_error(cls, error: Exception, lasting: bool) -> "Reply":
        """In parts: pickle would call the class with `args`, which need not be what it takes."""
        return cls(pickle.dumps((type(error), (error.args, vars(error)))), lasting)

    def opened(self) -> Any:
        kind, value = pickle.loads(self.content)
        if kind is None:
            return value
        error = kind.__new__(kind)
        error.args, error.__dict__ = value
        raise error


def request_for(job: Callable[..., object], arguments: Sequence[object], named: Mapping[str, object]) -> Request:
    """Equal requests give equal bytes, which they would not if pickle noted the parts that are one object."""
    pickler = pickle.Pickler(buffer := io.BytesIO())
    pickler.fast = True
    pickler.dump((job, arguments, named))
    return Request(call := buffer.getvalue(), hashlib.sha256(call).digest(), getattr(job, "seconds", MOST_SECONDS))


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(LENGTH_BYTES))
    pipe.write(message)
    pipe.flush()


def received(pipe: IO[bytes]) -> Iterator[bytes]:
    """Until the other process ends."""
    while len(head := pipe.read(LENGTH_BYTES)) == LENGTH_BYTES:
        if len(message := pipe.read(length := int.from_bytes(head))) < length:
            return
        yield message
