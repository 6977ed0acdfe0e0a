// A body of revolution about the y axis, drawn in the half plane x >= 0: spheres, discs, pillars, rings.
// Include this file last. The manual's page "photonics" lists what a model gives it.

ph_dimension = 2;  ph_up = 1;  ph_revolves = 1;
Include "Parts/Inputs.pro";
DefineConstant[
  m = {0, Name "Photonics/2Modes/Azimuthal order", Step 1, Adopt 1, Help "Modes vary as exp(i m phi)."},
  m_max = {4, Name "Photonics/3Spectrum/Highest azimuthal order", Min 1, Step 1, Adopt 1,
    Help "For an oblique wave, or a dipole beside the axis."}
];
If (m != Round[m] || m_max != Round[m_max] || m_max < 1)
  Error("m must be a whole number, and m_max a positive one");
EndIf
ph_order_0 = m;

Function {
  ph_path[] = 2 * Pi * X[];
  ph_metric[] = X[] > 0 ? 1 + CompX[ph_shift[$1]] / X[] : 1 + CompXX[ph_shift_gradient[$1]];
}

// In the plane of the mesh, r is x and the angle phi runs along -z. With the edge function e and the nodal function u,
//
//   m = 0:      E = e + i r u z,                      curl E = curl e + i (2 u x + r grad u) x z,
//   otherwise:  E = r e + grad(r u) - i m u z,        curl E = r curl e + (x - i m z) x e.
//
// Nothing is divided by r, so the axis needs no condition and costs no accuracy. For m other than 0, u alone gives the
// gradients, so their curl is exactly 0. Parts/Maxwell.pro explains the arguments.
Macro ph_Operators
  ph_m = ph_order~{ph_s};
  If (ph_m == 0)
    ph_field~{ph_s}~{ph_e}[] = $1;
    ph_field~{ph_s}~{ph_u}[] = $2 * X[] * $1 * ph_z[];
    ph_curl~{ph_s}~{ph_de}[] = $1;
    ph_curl~{ph_s}~{ph_u}[] = $2 * 2 * $1 * ph_x[] /\ ph_z[];
    ph_curl~{ph_s}~{ph_du}[] = $2 * X[] * $1 /\ ph_z[];
    ph_e_of~{ph_s}[] = $1;
    ph_u_of~{ph_s}[] = X[] > 0 ? CompZ[$1] / (ph_i[] * X[]) : -CompY[$2] / (2 * ph_i[]);
  Else
    ph_field~{ph_s}~{ph_e}[] = X[] * $1;
    ph_field~{ph_s}~{ph_u}[] = $1 * (ph_x[] - $2 * ph_m * ph_z[]);
    ph_field~{ph_s}~{ph_du}[] = X[] * $1;
    ph_curl~{ph_s}~{ph_e}[] = (ph_x[] - $2 * ph_m * ph_z[]) /\ $1;
    ph_curl~{ph_s}~{ph_de}[] = X[] * $1;
    ph_e_of~{ph_s}[] = ph_z[] /\ $2 / (ph_i[] * ph_m);
    ph_u_of~{ph_s}[] = ph_i[] * CompZ[$1] / ph_m;
  EndIf
Return

Include "Parts/Resonator.pro";
