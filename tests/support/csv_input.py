"""Small inputs as CSV files, for tests that go through the public API."""

from netadjust.api import ReadOptions, read_files, read_quantities


def written(folder, name, lines):
    path = folder / name
    path.write_text("\n".join(line if isinstance(line, str) else ",".join(map(str, line)) for line in lines) + "\n")
    return path


def network_of(folder, points, *observations, **options):
    """`points` maps ids to (east, north, role); each table of observations is a list of lines."""
    files = [written(folder, "points.csv", ["id,east,north,role", *((name, *rest) for name, rest in points.items())])]
    files += [written(folder, f"observations{number}.csv", lines) for number, lines in enumerate(observations)]
    return read_files(files, ReadOptions(**options))


def quantities_of(folder, network, *lines, header="type,station,target,backsight,sigma,name"):
    padded = [line + "," * (header.count(",") - line.count(",")) for line in lines]
    return read_quantities(written(folder, "quantities.csv", [header, *padded]), network)
