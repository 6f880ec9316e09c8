"""Re-execute notebooks in place: all, or those whose names start with the arguments."""

import base64
import io
import sys
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from PIL import Image, ImageChops, ImageStat

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def shrink(picture: str) -> str:
    """A base64 PNG on a 256-colour palette, at a third of the size, unless that would show."""
    image = Image.open(io.BytesIO(base64.b64decode(picture))).convert("RGB")
    small = image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1)
    error = max(ImageStat.Stat(ImageChops.difference(image, small.convert("RGB"))).mean)
    buffer = io.BytesIO()
    (small if error < 0.5 else image).save(buffer, "png", optimize=True)
    return base64.b64encode(buffer.getvalue()).decode()


def refresh(path: Path) -> None:
    notebook: Any = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    ).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            # A saved widget has no kernel behind it; its static picture stands in.
            data.pop("application/vnd.jupyter.widget-view+json", None)
            if "image/png" in data:
                data["image/png"] = shrink(data["image/png"])
    partial = path.with_suffix(".part")
    partial.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    partial.replace(path)


def main(prefixes: list[str]) -> int:
    paths = [p for p in sorted(NOTEBOOKS.glob("*.ipynb")) if p.name.startswith((*prefixes,) or "")]
    if not paths:
        print(f"No notebook starts with {' or '.join(prefixes)}", file=sys.stderr)
        return 2
    for path in paths:
        print(path.name, flush=True)
        refresh(path)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
