// A structure in three dimensions, with or without mirror planes and periods.
// Include this file last. The manual's page "photonics" lists what a model gives it.

ph_dimension = 3;  ph_up = 2;
Include "Parts/Inputs.pro";

// E is the edge function e itself. Parts/Maxwell.pro explains the arguments.
Macro ph_Operators
  ph_field~{ph_s}~{ph_e}[] = $1;
  ph_curl~{ph_s}~{ph_de}[] = $1;
  ph_e_of~{ph_s}[] = $1;
Return

Include "Parts/Resonator.pro";
