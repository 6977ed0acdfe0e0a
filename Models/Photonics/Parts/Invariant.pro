// Fields that vary as exp(i kz z), on a mesh in the plane xy. With the edge function e and the nodal function u,
//
//   E = e + i u z,        curl E = curl e + i (grad u x z + kz z x e).
//
// ph_kz~{sector}[eigenvalue] gives kz. Parts/Maxwell.pro explains the arguments.

Macro ph_Operators
  If (ph_has_hz)
    ph_field~{ph_s}~{ph_e}[] = $1;
    ph_curl~{ph_s}~{ph_de}[] = $1;
  EndIf
  If (ph_has_ez)
    ph_field~{ph_s}~{ph_u}[] = $2 * $1 * ph_z[];
    ph_curl~{ph_s}~{ph_du}[] = $2 * $1 /\ ph_z[];
  EndIf
  If (ph_has_ez && ph_has_hz)
    ph_curl~{ph_s}~{ph_e}[] = $2 * ph_kz~{ph_s}[$3] * ph_z[] /\ $1;
  EndIf
  ph_e_of~{ph_s}[] = $1;
  ph_u_of~{ph_s}[] = CompZ[$1] / ph_i[];
Return
