"""An MP4 that browsers, PowerPoint and Keynote play: H.264, in 4:2:0. It needs the extra `figures`."""

import io
from collections.abc import Iterable

import av
from av.video.reformatter import Colorspace

from plots.export.gif import Frame, pixels_of

FRAMES_A_SECOND = 25
QUALITY = {"crf": "18", "preset": "veryfast", "tune": "animation"}
BT709 = 1  # left unsaid, each player would guess what the colours mean


def mp4_of(frames: Iterable[Frame]) -> bytes:
    with av.open(file := io.BytesIO(), "w", format="mp4") as video:
        stream, count = video.add_stream("h264", FRAMES_A_SECOND, QUALITY), 0
        stream.pix_fmt = "yuv420p"
        stream.codec_context.colorspace = stream.codec_context.color_primaries = stream.codec_context.color_trc = BT709
        for png, milliseconds in frames:
            picture = av.VideoFrame.from_ndarray(pixels_of(png), "rgb24")
            picture = picture.reformat(format="yuv420p", dst_colorspace=Colorspace.ITU709)
            if not count:
                stream.width, stream.height = picture.width, picture.height
            for _ in range(round(milliseconds * FRAMES_A_SECOND / 1000)):
                picture.pts, count = count, count + 1
                video.mux(stream.encode(picture))
        video.mux(stream.encode())
    return file.getvalue()
