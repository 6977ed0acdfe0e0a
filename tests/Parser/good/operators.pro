Printf("%g %g %g %g", -2^2, 2^3^2, 2^-1, 7.5 % 2);
Printf("%g %g %g", 1 - 2 - 3, 8 / 4 / 2, 1 + 2 * 3);
Printf("%g %g %g %g", 6 & 3, 6 | 3, 1 << 4, 32 >> 2);
Printf("%g %g %g", 0 ? 1 : 0 ? 2 : 3, !0 + 1, 1 < 2 == 1);
Printf("%g %g %g", 3D, Round[-2.5], Atan2[1, 1] * 4 / Pi);
Printf("%g", Exists(absent) && absent > 0);
