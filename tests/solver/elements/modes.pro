// The modes of the unit cell. The first `linked` directions are periodic with the wave vector k; with `turned`, the
// sides x = 0 and y = 0 are a quarter turn apart, with the phase i. The other sides are walls.
DefineConstant[ linked = 0, turned = 0, shift = 1, count = 1 ];
k() = {1, 2, 0.5};
Constraint {
  { Name Link; Case {
    For i In {1:linked}
      { Region Region[(10 + 2 * i)]; Type LinkCplx; RegionRef Region[(9 + 2 * i)];
        Coefficient Complex[Cos[k(i - 1)], Sin[k(i - 1)]]; Function XYZ[] - Vector[i == 1, i == 2, i == 3]; }
    EndFor
    If (turned)
      { Region Region[11]; Type LinkCplx; RegionRef Region[13]; Coefficient Complex[0, 1]; Function Vector[Y[], -X[], Z[]]; }
    EndIf
  } }
  { Name Wall; Case {
    For side In {11 + 2 * linked:16}
      If (!turned || (side != 11 && side != 13))
        { Region Region[side]; Value 0; }
      EndIf
    EndFor
  } }
}
Include "space.pro";

Formulation {
  { Name F; Type FemEquation;
    Quantity { { Name u; Type Local; NameOfSpace H; } }
    Equation {
      Integral { [ Dof{d u}, {d u} ];    In Inside; Jacobian J; Integration G; }
      Integral { DtDtDof[ Dof{u}, {u} ]; In Inside; Jacobian J; Integration G; }
    }
  }
}
Resolution {
  { Name R; System { { Name A; NameOfFormulation F; Type Complex; } }
    Operation { GenerateSeparate[A]; EigenSolve[A, count, shift, 0]; }
  }
}
