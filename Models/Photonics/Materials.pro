// Relative permittivities of real materials, as functions of omega in rad/s, for fields that vary as exp(-i omega t):
//
//   Include "Photonics/Materials.pro";
//   ... Factor $Omega^2 * Gold[$Omega]; ...
//
// A harmonic system varies as exp(+i omega t): there, give -omega. Drude[], Lorentz[] and their kin come with this file.
//
// Each is a fit by `solver -fit` to the data of its source, as the database of refractiveindex.info (public domain) has
// them. The error is the largest relative one of eps. Keep all digits: with them each is passive at every frequency.

Include "../Materials.pro";

// This file may be included twice.
If(!Exists[Resona_Photonics_Materials_Included])
Resona_Photonics_Materials_Included = 1;

Function {
  // An evaporated, template-stripped film. 300 to 1700 nm, 8 poles, error 0.55%.
  // McPeak, Jayanti, Kress, Meyer, Iotti, Rossinelli and Norris, ACS Photonics 2, 326 (2015).
  Gold[] = ValidBetween[$1, 1.108029e+15, 6.278845e+15, 1.743127747
    + (1.947621669e+32 + Complex[0, -1.480832057e+15] * $1) / (1.184850117e+14^2 - $1 * ($1 + Complex[0, 4.265933766e+13]))
    + (9.546997756e+29 + Complex[0, -1.118416718e+15] * $1) / (3.890561588e+15^2 - $1 * ($1 + Complex[0, 6.392242759e+14]))
    + (1.13423119e+32 + Complex[0, -2.056627986e+16] * $1) / (4.752902779e+15^2 - $1 * ($1 + Complex[0, 3.335627769e+15]))
    + (-1.309124456e+31 + Complex[0, -1.139530673e+15] * $1) / (5.302134656e+15^2 - $1 * ($1 + Complex[0, 1.337156643e+15]))];

  // An evaporated, template-stripped film. 300 to 1700 nm, 8 poles, error 0.88%.
  // McPeak, Jayanti, Kress, Meyer, Iotti, Rossinelli and Norris, ACS Photonics 2, 326 (2015).
  Silver[] = ValidBetween[$1, 1.108029e+15, 6.278845e+15, 3.425919187
    + (2.024443523e+32 + Complex[0, -4.482837662e+14] * $1) / (-$1 * ($1 + Complex[0, 2.989670402e+13]))
    + (-3.479009637e+28 + Complex[0, 2.272613025e+12] * $1) / (5.673154986e+15^2 - $1 * ($1 + Complex[0, 1.678833839e+14]))
    + (4.116440437e+30 + Complex[0, -1.169695359e+15] * $1) / (6.174060678e+15^2 - $1 * ($1 + Complex[0, 6.100367253e+14]))
    + (2.631946316e+31 + Complex[0, 1.495133355e+15] * $1) / (7.050008507e+15^2 - $1 * ($1 + Complex[0, 4.880368877e+14]))];

  // An evaporated, template-stripped film. 150 to 1700 nm, 8 poles, error 0.94%.
  // McPeak, Jayanti, Kress, Meyer, Iotti, Rossinelli and Norris, ACS Photonics 2, 326 (2015).
  Aluminium[] = ValidBetween[$1, 1.108029e+15, 1.255769e+16, 1
    + (3.125706001e+32 + Complex[0, -1.251303606e+16] * $1) / (-$1 * ($1 + Complex[0, 1.564460918e+14]))
    + (3.186913099e+31 + Complex[0, -8.26990058e+15] * $1) / (2.286413489e+15^2 - $1 * ($1 + Complex[0, 5.986265298e+14]))
    + (-1.939400266e+30 + Complex[0, 1.918271617e+16] * $1) / (3.162938879e+15^2 - $1 * ($1 + Complex[0, 3.734505575e+15]))
    + (5.325172997e+29 + Complex[0, 8.156440795e+13] * $1) / (1.301723277e+16^2 - $1 * ($1 + Complex[0, 2.991426705e+15]))];

  // Crystalline, at 25 C. 250 to 2000 nm, 10 poles, error 0.46%.
  // Franta, Dubroka, Wang, Giglia, Vohanka, Franta and Ohlidal, Appl. Surf. Sci. 421, 405 (2017).
  // Beyond 900 nm it absorbs too much: Im eps is 0.02 at 1000 nm and 0.006 at 1550 nm. So it warns beyond 1100 nm.
  Silicon[] = ValidBetween[$1, 1.712410e+15, 7.545540e+15, 1  // beyond 1100 nm, use SiliconInfrared[]
    + (3.323970335e+31 + Complex[0, -5.225757692e+15] * $1) / (5.114279079e+15^2 - $1 * ($1 + Complex[0, 3.404328362e+14]))
    + (1.019605126e+32 + Complex[0, -1.367279213e+16] * $1) / (5.524944253e+15^2 - $1 * ($1 + Complex[0, 1.397025547e+15]))
    + (-6.371984762e+30 + Complex[0, 1.977547096e+15] * $1) / (6.572289567e+15^2 - $1 * ($1 + Complex[0, 2.87229827e+14]))
    + (1.368016034e+32 + Complex[0, 8.278804184e+15] * $1) / (6.598091241e+15^2 - $1 * ($1 + Complex[0, 7.505315498e+14]))
    + (2.025694595e+32 + Complex[0, 1.766352785e+15] * $1) / (8.079304497e+15^2 - $1 * ($1 + Complex[0, 3.433874822e+15]))];

  // Crystalline, below its gap, at 20 C. Lossless. 1200 to 14000 nm, 2 poles, error 0.05%.
  // Li, J. Phys. Chem. Ref. Data 9, 561 (1980).
  SiliconInfrared[] = ValidBetween[$1, 1.345464e+14, 1.569711e+15, 1
    + 4.173909786e+32 / (6.25811287e+15^2 - $1^2)];

  // Fused, at 20 C. Lossless. 210 to 6700 nm, 6 poles, error 1e-8.
  // Malitson, J. Opt. Soc. Am. 55, 1205 (1965); beyond 3710 nm, Tan, J. Non-Cryst. Solids 223, 158 (1998).
  Silica[] = ValidBetween[$1, 2.811417e+14, 8.969778e+15, 1.000159504
    + 3.251562724e+28 / (1.903416433e+14^2 - $1^2)
    + 1.070891018e+32 / (1.620423356e+16^2 - $1^2)
    + 5.276295672e+32 / (2.753121417e+16^2 - $1^2)];

  // A film of Si3N4. Lossless. 310 to 5504 nm, 4 poles, error 5e-7.
  // Luke, Okawachi, Lamont, Gaeta and Lipson, Opt. Lett. 40, 4823 (2015).
  SiliconNitride[] = ValidBetween[$1, 3.422329e+14, 6.076301e+15, 1.000422768
    + 9.305379275e+28 / (-$1^2)
    + 5.857978888e+32 / (1.391709154e+16^2 - $1^2)];

  // A film grown by atomic layer deposition. Lossless. 430 to 2000 nm, 4 poles, error 0.031%.
  // Siefke et al., Adv. Opt. Mater. 4, 1780 (2016).
  Titania[] = ValidBetween[$1, 9.389962e+14, 4.392024e+15, 2.894925448
    + 1.02239129e+29 / (-$1^2)
    + 1.1103832e+32 / (6.941201085e+15^2 - $1^2)];

  // Distilled, at 20 C. Lossless. 200 to 1129 nm, 6 poles, error 2e-6.
  // Daimon and Masumura, Appl. Opt. 46, 3811 (2007).
  Water[] = ValidBetween[$1, 1.668423e+15, 9.421272e+15, 1.177642644
    + 3.7860142e+28 / (5.636308313e+14^2 - $1^2)
    + 1.279582648e+31 / (1.234508148e+16^2 - $1^2)
    + 1.924131421e+32 / (1.961007242e+16^2 - $1^2)];

  // Graphene[omega, Fermi energy in eV, relaxation time in s]: the surface conductivity in siemens of the free carriers,
  // i e^2 E_F / (pi hbar^2 (omega + i / tau)). It holds where hbar omega and k T are well below the Fermi energy.
  Graphene[] = Complex[0, 1] * 1.602176634e-19^3 * $2 / (Pi * 1.054571817e-34^2 * ($1 + Complex[0, 1] / $3));
}
EndIf
