"""Writes a model for the library, and reads its tables."""
import math


def number(cell):
    return float(cell) if cell else math.nan


class Bench:
    def __init__(self, work):
        self.work = work

    def draw(self, *statements):
        self.work.write(
            "model.geo", "\n".join(['Include "Photonics/Geometry.geo";', *statements, "Call BuildGeometry;", ""])
        )

    def state(self, kind, text):
        self.work.write("model.pro", f'Include "Photonics/Materials.pro";\n{text}\nInclude "Photonics/{kind}.pro";\n')

    def run(self, resolution, *options, model="model.pro", status=0, ranks=None, **constants):
        for name, value in constants.items():
            options += ("-setstring" if isinstance(value, str) else "-setnumber", name, value)
        self.output = self.work.run(model, "-solve", resolution, *options, status=status, ranks=ranks).output
        return self.output

    def table(self, name):
        """Rows in which a pair of columns is one complex number."""
        rows = []
        for cells in self.work.rows(name):
            row = {key: cell if key == "kind" else number(cell) for key, cell in cells.items()}
            rows.append(
                row | {key[:-3]: complex(row[key], row[key[:-3] + "_im"]) for key in row if key.endswith("_re")}
            )
        return rows

    def modes(self, *options, **constants):
        """The true ones."""
        self.run("modes", "-modes", "modes.csv", *options, **constants)
        return [row for row in self.table("modes.csv") if row["kind"] == "mode"]

    def spectrum(self, *options, errors=False, **constants):
        self.run("spectrum", "-spectrum", "spectrum.csv", *(() if errors else ("-no_error",)), *options, **constants)
        return self.table("spectrum.csv")
