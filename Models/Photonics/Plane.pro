// A structure that does not change along z, drawn in the plane xy: wires, gratings, crystals of rods.
// Include this file last. The manual's page "photonics" lists what a model gives it.

ph_dimension = 2;  ph_up = 1;
Include "Parts/Inputs.pro";
DefineConstant[
  polarisation = {"both", Name "Photonics/2Modes/Polarisation", Choices {"both", "Ez", "Hz"}, Adopt 1,
    Help "The field that points along z. One alone is faster."},
  kz = {0, Name "Photonics/2Modes/kz", Adopt 1, Help "Modes vary as exp(i kz z). In radians per unit of length."}
];
ph_has_ez = StrCmp[polarisation, "Hz"] != 0;
ph_has_hz = StrCmp[polarisation, "Ez"] != 0;
If (ph_has_ez && ph_has_hz && StrCmp[polarisation, "both"])
  Error(StrCat["polarisation must be 'both', 'Ez' or 'Hz', not '", polarisation, "'"]);
EndIf
If (kz != 0 && !(ph_has_ez && ph_has_hz))
  Error("kz couples the polarisations: set polarisation to 'both'");
EndIf

Include "Parts/Invariant.pro";
Function { ph_kz_0[] = kz; }
Include "Parts/Resonator.pro";
