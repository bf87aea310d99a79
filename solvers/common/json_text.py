"""JSON from users, read with care; and JSON squeezed into a link."""

import base64
import binascii
import codecs
import json
import zlib
from typing import Any

from solvers.common.errors import InputError, quoted

MOST_LINK_BYTES = 1_000_000  # once unpacked

# Compression starts from these phrases, which halves a link. Old links depend on every byte: never change them.
PHRASES = (
    b'"mixture":["complementarity":["satisfy":["cluster":"fit":"target":"norm":"data":{"seed":"max_seconds":'
    b'"vary":{"name":"from":"to":"variables":["x","y"],"subject_to":["maximize":"solve":["tolerance":1e-0'
    b"conjugate-gradient newton-homotopy outer-approximation proximal-bundle piyavskii kelley subgradient "
    b'"max_steps":"constants":{"a":1.0},"options":{"rule":"exp(sqrt(cos(sin(abs(max(x^2 + y^2 - '
    b'{"format":1,"minimize":"","box":[[-5.0,5.0],[-3.0,3.0]],"start":[0.0,1.0],"method":"'
)


def read_json(content: bytes, what: str, most_bytes: int) -> Any:
    """`what` names the content in messages."""
    if len(content) > most_bytes:
        raise InputError(f"The {what} is too large: the limit is {most_bytes:,} bytes.")
    text = _decode(content)
    if not text.strip():
        raise InputError(f"The {what} is empty.")
    try:
        value = json.loads(text, object_pairs_hook=_without_repeats)
        if "\\ud" in text.lower():
            json.dumps(value, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
            raise InputError(f"The {what} is cut short: its JSON stops before it is complete.") from None
        raise InputError(f"This is not JSON: {error.msg} (line {error.lineno}, column {error.colno}).") from None
    except RecursionError:
        raise InputError(f"The {what} is nested too deeply to read.") from None
    except UnicodeEncodeError:
        raise InputError(f"The {what} holds a \\u escape that is half of a character.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"The {what} holds a number with too many digits to read.") from None
    return value


def _decode(content: bytes) -> str:
    """UTF-8, 16 or 32, as JSON allows. Guessing a code page could turn one formula into another."""
    try:
        return content.decode(json.detect_encoding(content)).removeprefix(codecs.BOM_UTF8.decode())
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line} is not UTF-8 text. Save the file again with the encoding UTF-8.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON readers keep the last of two equal keys, which would drop the first unseen."""
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"The key {quoted(key)} is given twice.")
        table[key] = value
    return table


def squeeze(value: object) -> str:
    """JSON, compressed by zlib, in URL-safe base 64."""
    packer = zlib.compressobj(9, zdict=PHRASES)
    packed = packer.compress(json.dumps(value, separators=(",", ":")).encode()) + packer.flush()
    return base64.urlsafe_b64encode(packed).decode().rstrip("=")


def unsqueeze(token: str) -> Any:
    unpacker = zlib.decompressobj(zdict=PHRASES)
    try:
        content = unpacker.decompress(base64.urlsafe_b64decode(token + "==="), MOST_LINK_BYTES + 1)
    except (binascii.Error, zlib.error, ValueError):
        raise InputError("The link is damaged or cut short. Copy it again, whole.") from None
    if not unpacker.eof and len(content) <= MOST_LINK_BYTES:
        raise InputError("The link is cut short. Copy it again, whole.")
    return read_json(content, "link", MOST_LINK_BYTES)
