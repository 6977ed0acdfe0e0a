// The usual path through the Brillouin zone of the lattice. Each corner has one number for each lattice vector: the
// phase across that period, in turns. A model may give its own zone_corners().

For ph_n In {1:ph_periods}
  For ph_l In {1:ph_periods}
    ph_products() = lattice~{ph_n}() * lattice~{ph_l}();
    ph_gram~{ph_n}~{ph_l} = ph_products(0) + ph_products(1) + ph_products(2);
  EndFor
EndFor

// The products of the vectors over the square of the first, as 1 1, 2 2, 1 2, 3 3, 1 3, 2 3, to four digits.
ph_shape() = {1, 0, 0, 0, 0, 0};
ph_volume = ph_gram_1_1;
If (ph_periods > 1 && ph_volume > 0)
  ph_shape({1, 2}) = {ph_gram_2_2 / ph_gram_1_1, ph_gram_1_2 / ph_gram_1_1};
  ph_volume = ph_shape(1) - ph_shape(2)^2;
EndIf
If (ph_periods > 2 && ph_volume > 0)
  ph_shape({3, 4, 5}) = {ph_gram_3_3 / ph_gram_1_1, ph_gram_1_3 / ph_gram_1_1, ph_gram_2_3 / ph_gram_1_1};
  ph_volume = ph_volume * ph_shape(3) + 2 * ph_shape(2) * ph_shape(4) * ph_shape(5) - ph_shape(1) * ph_shape(4)^2
    - ph_shape(5)^2;
EndIf
If (ph_volume == 0 || (ph_periods > 1 && ph_volume < 1e-12))
  Error("the lattice vectors must be independent, and none may be 0");
EndIf
ph_close = 1e-3;
ph_is_rhombic = Abs[ph_shape(1) - 1] < ph_close;
ph_is_square = ph_is_rhombic && Abs[ph_shape(2)] < ph_close;
ph_is_hexagonal = ph_is_rhombic && Abs[Abs[ph_shape(2)] - 1 / 2] < ph_close;
ph_is_regular = ph_is_rhombic && Abs[ph_shape(3) - 1] + Abs[ph_shape(4) - ph_shape(2)]
  + Abs[ph_shape(5) - ph_shape(2)] < ph_close;
ph_turn = ph_shape(2) > 0 ? 1 : -1;

If (Exists[zone_corners])
  ph_corner_names = "of zone_corners()";
ElseIf (ph_periods == 1)
  ph_corner_names = "Gamma, X";
  zone_corners() = {0, 1 / 2};
ElseIf (ph_periods == 2 && ph_is_square)
  ph_corner_names = "Gamma, X, M, Gamma";
  zone_corners() = {0, 0,  1, 0,  1, 1,  0, 0};
  zone_corners() = zone_corners() / 2;
ElseIf (ph_periods == 2 && ph_is_hexagonal)
  ph_corner_names = "Gamma, M, K, Gamma";
  zone_corners() = {0, 0,  1 / 2, 0,  2 / 3, ph_turn / 3,  0, 0};
ElseIf (ph_periods == 2)
  ph_corner_names = "Gamma, X, S, Y, Gamma";
  zone_corners() = {0, 0,  1, 0,  1, ph_turn,  0, ph_turn,  0, 0};
  zone_corners() = zone_corners() / 2;
ElseIf (ph_is_regular && ph_is_square)
  ph_corner_names = "Gamma, X, M, Gamma, R, X";
  zone_corners() = {0, 0, 0,  1, 0, 0,  1, 1, 0,  0, 0, 0,  1, 1, 1,  1, 0, 0};
  zone_corners() = zone_corners() / 2;
ElseIf (ph_is_regular && Abs[ph_shape(2) - 1 / 2] < ph_close)  // face-centred cubic
  ph_corner_names = "X, U, L, Gamma, X, W, K";
  zone_corners() = {0, 4, 4,  2, 5, 5,  4, 4, 4,  0, 0, 0,  0, 4, 4,  2, 6, 4,  3, 6, 3};
  zone_corners() = zone_corners() / 8;
ElseIf (ph_is_regular && Abs[ph_shape(2) + 1 / 3] < ph_close)  // body-centred cubic
  ph_corner_names = "Gamma, H, N, Gamma, P, H";
  zone_corners() = {0, 0, 0,  2, -2, 2,  0, 0, 2,  0, 0, 0,  1, 1, 1,  2, -2, 2};
  zone_corners() = zone_corners() / 4;
ElseIf (ph_is_hexagonal && Abs[ph_shape(4)] + Abs[ph_shape(5)] < ph_close)
  ph_corner_names = "Gamma, M, K, Gamma, A";
  zone_corners() = {0, 0, 0,  1 / 2, 0, 0,  2 / 3, ph_turn / 3, 0,  0, 0, 0,  0, 0, 1 / 2};
Else
  ph_corner_names = "Gamma, X, S, Y, Gamma, Z";
  zone_corners() = {0, 0, 0,  1, 0, 0,  1, ph_turn, 0,  0, ph_turn, 0,  0, 0, 0,  0, 0, 1};
  zone_corners() = zone_corners() / 2;
EndIf
