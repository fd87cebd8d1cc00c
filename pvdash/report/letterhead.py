"""Who a report is from and for."""

import datetime as dt
import io
from dataclasses import dataclass, field

from PIL import Image, ImageOps

from pvcore.messages import InputError, Message, quoted

LONGEST_NAME = 80
LARGEST_LOGO_MB = 5
_MOST_PIXELS = 25_000_000


@dataclass(frozen=True)
class Letterhead:
    company: str = ""
    client: str = ""
    logo: bytes | None = None  # from `logo_png`
    date: dt.date = field(default_factory=dt.date.today)

    def __post_init__(self) -> None:
        if max(len(self.company), len(self.client)) > LONGEST_NAME:
            raise InputError(Message("A company or client name may have 80 characters at most. Shorten it."))


def logo_png(content: bytes, name: str) -> bytes:
    """The picture drawn anew as a small PNG, so that nothing but its pixels reaches the report."""
    too_large = InputError(
        Message("The logo {name} is too large. Use one under 5 MB and 25 megapixels.", name=quoted(name))
    )
    if len(content) > LARGEST_LOGO_MB * 2**20:
        raise too_large
    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "GIF", "WEBP", "BMP")) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise Image.DecompressionBombError
            picture = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(
            Message("The logo {name} is not an image that can be read. Use a PNG or JPEG file.", name=quoted(name))
        ) from None
    picture.thumbnail((900, 300))
    picture.info.clear()
    png = io.BytesIO()
    picture.save(png, "PNG")
    return png.getvalue()
