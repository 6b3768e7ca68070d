"""The simulated input of these tests. Every observation of the network has its own standard deviation."""

from netadjust.tests.released.pins import SAMPLES

CRS = "EPSG:25832"
POINTS, QUANTITIES = (str(SAMPLES / "network" / f"{name}.csv") for name in ("points", "quantities"))
OBSERVATIONS = [str(SAMPLES / "network" / f"{name}.csv") for name in ("observations", "sights", "gnss", "offsets")]
SIGHTS = OBSERVATIONS[1]
FILES = [POINTS, *OBSERVATIONS]
NETWORK = {"POINTS": POINTS, "OBSERVATIONS": OBSERVATIONS[0], "FURTHER_OBSERVATIONS": OBSERVATIONS[1:], "CRS": CRS}
FIELD_FILE = str(SAMPLES / "survey.gsi")

SOURCE = [("A", 0.0, 0.0), ("B", 100.0, 0.0), ("C", 100.0, 80.0), ("D", 0.0, 80.0), ("N", 30.0, 40.0)]
TARGET = [("A", 1000.002, 2000.0), ("B", 1000.0, 1900.003), ("C", 1079.999, 1900.0), ("D", 1080.001, 1999.998)]
SERIES = [("a", 125.431, 2.0), ("a", 125.434, 2.0), ("a", 125.430, 2.0)]
PAIRS = [("a", 1.203, 1.204, 1.0), ("b", 0.517, 0.519, 1.0), ("c", 0.842, 0.841, 1.0)]
ANGLES = [("a", 60.002, 1.0, "gon"), ("b", 70.001, 1.0, "gon"), ("c", 70.0, 1.0, "gon")]
CONDITION, FUNCTION = "a + b + c = 200", "a + b"
