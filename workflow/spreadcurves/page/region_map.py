"""The regions' outlines, from a user's GeoJSON file to what the page's map draws."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..cases.places import Places
from ..errors import InputError, listing

Polygon = list[Array]  # its outer ring, then its holes; each (points, 2), as longitude and latitude
_GRID = 2000  # points are rounded to about this many steps across the map, which keeps the page small


def read_map(path: str, places: Places) -> dict[str, Any]:
    """Return GeoJSON with one feature for each region that the file has, whose id is the region."""
    try:
        features = json.loads(Path(path).read_bytes())["features"]
        labels = [{"id": one.get("id")} | (one.get("properties") or {}) for one in features]
        shapes = [_polygons(one.get("geometry") or {}) for one in features]
    except (ValueError, KeyError, TypeError, AttributeError, IndexError) as error:
        raise InputError(
            f"{path} is no GeoJSON FeatureCollection ({type(error).__name__}: {error}). Export the map as GeoJSON, "
            "or remove `map`."
        ) from None
    outlines: dict[str, list[Polygon]] = {}
    for region, polygons in zip(_regions(labels, places), shapes, strict=True):
        if region and polygons:
            outlines.setdefault(region, []).extend(polygons)
    if not outlines:
        raise InputError(
            f"{path} has no polygon for any of the regions ({listing(map(places.name, places.fitted))}). Give each "
            "feature a property with its region's name or code."
        )
    points = np.vstack([polygon[0] for polygons in outlines.values() for polygon in polygons])
    if not (np.abs(points) <= (360, 90)).all():
        raise InputError(f"{path} is not in degrees of longitude and latitude. Export it in WGS 84 (EPSG:4326).")
    middle = np.degrees(np.angle(np.exp(1j * np.radians(points[:, 0])).mean()))
    extent = np.ptp(_centred(points, middle), axis=0).max()
    decimals = int(np.ceil(np.log10(_GRID / max(extent, 1e-3))))
    drawn = {region: _drawable(polygons, middle, decimals) for region, polygons in outlines.items()}
    features = [
        {"type": "Feature", "id": region, "geometry": {"type": "MultiPolygon", "coordinates": polygons}}
        for region, polygons in drawn.items()
        if polygons
    ]
    return {"type": "FeatureCollection", "features": features}


def _polygons(geometry: dict[str, Any]) -> list[Polygon]:
    if geometry.get("type") == "GeometryCollection":
        return [polygon for part in geometry["geometries"] for polygon in _polygons(part)]
    if geometry.get("type") not in ("Polygon", "MultiPolygon"):
        return []
    polygons = [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
    return [[np.array(ring, dtype=float)[:, :2] for ring in polygon] for polygon in polygons if polygon]


def _regions(labels: list[dict[str, Any]], places: Places) -> list[str | None]:
    """Return each feature's region, by the property that names the most of them."""
    keys = dict.fromkeys(key for own in labels for key in own)
    matches = ([None if own.get(key) is None else places.region(str(own[key])) for own in labels] for key in keys)
    return max(matches, key=lambda regions: len(set(regions) - {None}), default=[])


def _centred(ring: Array, middle: float) -> Array:
    """Turn the globe so that a country across the date line stays whole."""
    return np.column_stack([(ring[:, 0] - middle + 180) % 360 - 180, ring[:, 1]])


def _drawable(polygons: list[Polygon], middle: float, decimals: int) -> list[list[Any]]:
    """Round the rings, and wind them as Plotly needs: outer ones clockwise. One that has no area left is dropped."""
    kept = []
    for polygon in polygons:
        rings = []
        for number, ring in enumerate(polygon):
            points = _centred(np.vstack([ring, ring[:1]]), middle).round(decimals)
            points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
            x, y = np.unwrap(points[:, 0], period=360), points[:, 1]
            area = ((x[:-1] - x[0]) * (y[1:] - y[0]) - (x[1:] - x[0]) * (y[:-1] - y[0])).sum()
            if abs(area) > 0.1 * 100.0**-decimals:
                rings.append((points[::-1] if (area > 0) == (number == 0) else points).tolist())
            elif number == 0:
                break
        kept += [rings] if rings else []
    return kept
