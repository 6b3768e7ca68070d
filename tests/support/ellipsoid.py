"""An error-free total station survey on the real ellipsoid, computed in geocentric space with pyproj."""

from itertools import permutations

import numpy as np
from pyproj import CRS, Transformer

# A code, and a longitude and latitude well away from where its scale is one.
GRIDS = {
    "transverse Mercator": ("EPSG:25832", 12.3, 48.7),
    "north first": ("EPSG:31468", 13.4, 52.0),
    "Lambert": ("EPSG:2154", 3.0, 50.5),
    "Lambert on a datum in gon": ("EPSG:27572", 1.0, 44.0),
    "oblique Mercator": ("EPSG:2056", 9.0, 45.9),
    "oblique stereographic": ("EPSG:28992", 6.9, 53.2),
    "US feet": ("EPSG:2263", -72.5, 40.9),
    "westing and southing": ("EPSG:2048", 19.9, -33.9),
    "southing and westing": ("EPSG:5513", 17.0, 50.1),
    "on the equator": ("EPSG:32636", 35.9, 0.3),
    "scale off by 3 %": ("EPSG:3034", 10.0, 50.0),
}


def write_survey(folder, code, longitude, latitude, undulation=0.0, refraction=0.0, reach=900.0, seed=1):
    """Write points.csv and a field book, and return them with the truth by id: x, y of the CRS, height in metres."""
    rng, count, crs = np.random.default_rng(seed), 7, CRS(code)
    geographic = CRS(f"+proj=longlat +a={crs.ellipsoid.semi_major_metre} +b={crs.ellipsoid.semi_minor_metre}")
    offsets = np.vstack([[[-1, -1], [1, -1], [0, 1]], rng.uniform(-0.9, 0.9, (count - 3, 2))]) * reach / 111_000
    longitudes, latitudes = longitude + offsets[:, 0] / np.cos(np.radians(latitude)), latitude + offsets[:, 1]
    heights = rng.uniform(900, 1100, count)
    x, y = Transformer.from_crs(geographic, crs, always_xy=True).transform(longitudes, latitudes)
    to_space = Transformer.from_pipeline(
        f"+proj=cart +a={crs.ellipsoid.semi_major_metre} +b={crs.ellipsoid.semi_minor_metre}"
    )

    def place(point, above=0.0):
        return np.array(to_space.transform(longitudes[point], latitudes[point], heights[point] + undulation + above))

    book = ["station,target,hz,v,sd,hi,ht"]
    for i, j in permutations(range(count), 2):
        hi, ht = 1.5 + i / 100, round(rng.uniform(0.1, 2.5), 3)
        up = (place(i, 1000) - place(i)) / 1000
        east = np.cross([0, 0, 1], up)
        sight = place(j, ht) - place(i, hi)
        length = np.linalg.norm(sight)
        direction = np.arctan2(sight @ east, sight @ np.cross(up, east)) - i
        zenith = np.arccos(sight @ up / length)
        zenith -= refraction * length * np.sin(zenith) / (2 * 6_380_000)
        book.append(f"P{i},P{j},{direction * 200 / np.pi % 400:.8f},{zenith * 200 / np.pi:.8f},{length:.7f},{hi},{ht}")
    truth = {f"P{i}": (x[i], y[i], heights[i]) for i in range(count)}
    points = [f"{name},{east:.7f},{north:.7f},{height:.7f},fixed" for name, (east, north, height) in truth.items()]
    files = {"points.csv": ["id,east,north,height,role", *points[:3]], "observations.csv": book}
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n")
    return [folder / name for name in files], truth
