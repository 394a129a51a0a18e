"""Copy the front page's stored figure to the file that the README shows."""

import base64
import json
from pathlib import Path

NBS = Path(__file__).resolve().parent.parent / "nbs"
FIGURE = NBS / "front.png"


def stored_figure() -> bytes:
    cells = json.loads((NBS / "index.ipynb").read_text("utf-8"))["cells"]
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    (image,) = [output["image/png"] for output in outputs if "image/png" in output]
    return base64.b64decode("".join(image))


if __name__ == "__main__":
    FIGURE.write_bytes(stored_figure())
