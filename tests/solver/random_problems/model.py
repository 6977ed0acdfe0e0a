"""A wave problem, and its statement as a .pro file."""
from dataclasses import dataclass

import numpy as np

from .materials import literal
from .meshes import SIDES, WALLS, Mesh

# What a sweep may vary. Each multiplies something: every background permittivity, resonance, or Bloch phase.
CONSTANTS = {"density": 1.0, "tuning": 1.0, "wavenumber": 1.0}

TEMPLATE = """DefineConstant[ density = 1, tuning = 1, wavenumber = 1 ];
c = {speed!r};
Group {{ Domain = Region[{{{regions}}}]; Border = Region[{{{border}}}]; }}
Function {{
{functions}
}}
Constraint {{ {{ Name Sides; Case {{
{constraints}
}} }} }}
Jacobian {{ {{ Name J; Case {{ {{ Region Border; Jacobian Sur; }} {{ Region All; Jacobian Vol; }} }} }} }}
Integration {{ {{ Name G; Case {{ {{ Type Gauss; Case {{ {{ GeoElement Point; NumberOfPoints 1; }}
  {{ GeoElement Line; NumberOfPoints 2; }} {{ GeoElement Triangle; NumberOfPoints 3; }} }} }} }} }} }}
FunctionSpace {{ {{ Name Space; Type {form};
  BasisFunction {{ {{ Name w; NameOfCoef a; Function {basis}; Support Region[{{Domain, Border}}];
    Entity {entity}[All]; }} }}
  Constraint {{ {{ NameOfCoef a; EntityType {entity}; NameOfConstraint Sides; }} }} }} }}
Formulation {{ {{ Name Waves; Type FemEquation; Quantity {{ {{ Name u; Type Local; NameOfSpace Space; }} }}
  Equation {{
{terms}
  }} }} }}
Resolution {{ {{ Name modes; System {{ {{ Name A; NameOfFormulation Waves; Type Complex; }} }}
  Operation {{ GenerateSeparate[A]; EigenSolve[A, 1, 0, 0]; }} }} }}
"""


def listed(regions):
    return ", ".join(map(str, regions))


@dataclass(frozen=True)
class Model:
    """d* d u = omega^2 eps u for the electric field, or d* (1 / eps) d u = omega^2 u for the magnetic one."""
    mesh: Mesh
    materials: dict        # by region
    sides: tuple           # for each axis a Bloch phase, or a pair of "wall", "free" and "outgoing"
    magnetic: bool = False
    edges: bool = False    # Whitney's edge elements, and not nodal ones
    length: float = 1.0    # the unit of length in the files
    speed: float = 1.0     # of light, in the files
    wording: str = "material"  # the file has a term for each "material", "region" or "line"

    @property
    def frequency(self):
        """The unit of omega in the files."""
        return self.speed / self.length

    @property
    def linear(self):
        """Whether targets and regions are in omega^2, and not in lambda = i omega."""
        return not self.sides_that_are("outgoing") and not any(
            material.lines or material.conductivity for material in self.materials.values())

    @property
    def lossless(self):
        return not self.sides_that_are("outgoing") and all(material.lossless for material in self.materials.values())

    def plane(self, omega):
        """The variable of the search."""
        return omega**2 if self.linear else 1j * omega

    def omega(self, z):
        return np.sqrt(z + 0j) if self.linear else -1j * z

    def sides_that_are(self, kind):
        found = [region for pair, kinds in zip(SIDES, self.sides) if isinstance(kinds, tuple)
                 for region, own in zip(pair, kinds) if own == kind]
        return found + [WALLS] if kind == "wall" and self.mesh.side(WALLS) else found

    def bloch_phases(self):
        return {axis: phase for axis, phase in enumerate(self.sides) if not isinstance(phase, tuple)}

    def regions_by_material(self):
        groups = {}
        for region, material in self.materials.items():
            groups.setdefault(material, []).append(region)
        return groups

    def text(self):
        functions, terms = [], []
        for k, (material, regions) in enumerate(self.regions_by_material().items()):
            parts = [f"density * {literal(material.background)}"]
            parts += [line.text("$1", self.frequency) for line in material.lines]
            functions.append(f"  eps{k}[] = " + "\n    + ".join(parts) + ";")
            for group in [[region] for region in regions] if self.wording == "region" else [regions]:
                terms += [(term, group) for term in self._terms(material, f"eps{k}")]
        if open_sides := self.sides_that_are("outgoing"):
            terms.append(("DtDof[ -Dof{u} / c, {u} ];", open_sides))
        form, basis, entity = ("Form1", "BF_Edge", "EdgesOf") if self.edges else ("Form0", "BF_Node", "NodesOf")
        return TEMPLATE.format(
            speed=self.speed, regions=listed(self.materials), border=listed(sorted({r for r, _ in self.mesh.facets})),
            functions="\n".join(functions), constraints="\n".join(self._constraints()), form=form, basis=basis,
            entity=entity, terms="\n".join(
                f"    Integral {{ {term} In Region[{{{listed(group)}}}]; Jacobian J; Integration G; }}"
                for term, group in terms))

    def _terms(self, material, eps):
        stretch = literal(material.stretch)
        stiffness, mass = f"Dof{{d u}} / {stretch}, {{d u}}", f"{stretch} / c^2 * Dof{{u}}, {{u}}"
        if self.magnetic:
            yield f"DtDtDof[ {mass} ];"
            yield (f"Eig[ {stiffness} ]; Factor 1 / {eps}[$Omega];" if material.lines
                   else f"[ 1 / {eps}[] * {stiffness} ];")
            return
        yield f"[ {stiffness} ];"
        if material.conductivity:
            yield f"DtDof[ {literal(-material.conductivity * self.frequency)} * {mass} ];"
        if not material.lines:
            yield f"DtDtDof[ {eps}[] * {mass} ];"
        elif self.wording == "line":
            yield f"DtDtDof[ density * {literal(material.background)} * {mass} ];"
            for line in material.lines:
                yield f"Eig[ -{mass} ]; Factor $Omega^2 * {line.text('$Omega', self.frequency)};"
        else:
            yield f"Eig[ -{mass} ]; Factor $Omega^2 * {eps}[$Omega];"

    def _constraints(self):
        for region in self.sides_that_are("wall"):
            yield f"  {{ Region Region[{region}]; Value 0; }}"
        for axis, phase in self.bloch_phases().items():
            image = ["X[]", "Y[]", "Z[]"]
            image[axis] += f" - {float(self.mesh.points[:, axis].max() * self.length)!r}"
            yield (f"  {{ Region Region[{SIDES[axis][1]}]; Type LinkCplx; RegionRef Region[{SIDES[axis][0]}];\n"
                   f"    Coefficient Exp[Complex[0, wavenumber * {literal(phase)}]];"
                   f" Function Vector[{listed(image)}]; }}")
