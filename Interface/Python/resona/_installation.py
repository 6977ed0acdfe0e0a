"""Finds the mesher and the library of models from the package's own place."""

from __future__ import annotations

import os
from pathlib import Path


def _prefixes() -> list[Path]:
    """A wheel has all in `_data`. Otherwise the package lies under a prefix such as /usr, or in a build tree."""
    package = Path(os.path.abspath(__file__)).parent
    return [package / "_data", *package.parents]


def mesher() -> Path:
    places = [prefix / name for prefix in _prefixes() for name in ("libexec/resona/resona-mesher", "resona-mesher")]
    return next((place for place in places if place.is_file()), places[0])


def models() -> Path:
    """The folder of Materials.pro."""
    # In a build tree this file is a link into the sources.
    sources = [root / "Models" for root in Path(__file__).resolve().parents[3:4]]
    own, *others = (prefix / "share/resona/Models" for prefix in _prefixes())
    return next((place for place in (own, *sources, *others) if (place / "Materials.pro").is_file()), own)


def include_folders() -> list[str]:
    templates = os.environ.get("GETDP_TEMPLATES")
    return [*([templates] if templates else []), str(models())]
