// Macros with which grating.geo draws faces by their corners (xs[], ys[]). Neighbouring faces share points and curves.
// Gmsh reads a line at a time, so nothing may follow a Call or a For on its line.

known_xs[] = {};  known_ys[] = {};
tiny = 1e-9 * a;

// Sets `point` to the point at (x, y).
Macro Vertex
  point = 0;
  For _k In {1:#known_xs[]}
    If (Hypot(x - known_xs[_k - 1], y - known_ys[_k - 1]) < tiny)  point = _k;  EndIf
  EndFor
  If (!point)
    known_xs[] += x;  known_ys[] += y;  point = #known_xs[];
    Point(point) = {x, y, 0, (Abs(y) < half + t + tiny) ? fine : coarse};
  EndIf
Return

// Sets curves[] to the curves that join the corners. Those that follow no axis are the arcs of a rounded corner.
Macro Path
  curves[] = {};
  For _c In {1:#xs[] - 1}
    x = xs[_c - 1];  y = ys[_c - 1];  Call Vertex;
    _from = point;
    x = xs[_c];  y = ys[_c];  Call Vertex;
    _to = point;
    _low = Min(_from, _to);  _high = Max(_from, _to);
    If (!Exists(_curve~{_low}~{_high}))
      _new = newc;  _curve~{_low}~{_high} = _new;
      If (Abs(x - xs[_c - 1]) < tiny || Abs(y - ys[_c - 1]) < tiny)
        Line(_new) = {_low, _high};
      Else
        x = (half - r) * x / Abs(x);  y = (half - r) * y / Abs(y);  Call Vertex;
        Circle(_new) = {_low, point, _high};
      EndIf
    EndIf
    curves[] += ((_from < _to) ? 1 : -1) * _curve~{_low}~{_high};
  EndFor
Return

// Closes the path, and sets `loop` to it, anticlockwise.
Macro Outline
  _last = #xs[] - 1;
  xs[] += xs[0];  ys[] += ys[0];  Call Path;
  _area = 0;
  For _c In {0:_last}
    _area += xs[_c] * ys[_c + 1] - xs[_c + 1] * ys[_c];
  EndFor
  xs[] = xs[{0:_last}];  ys[] = ys[{0:_last}];
  loop = newreg;
  If (_area > 0)
    Curve Loop(loop) = curves[];
  Else
    Curve Loop(loop) = -curves[{_last:0:-1}];
  EndIf
Return

Macro Face
  Call Outline;
  face = loop;  Plane Surface(face) = {loop};
Return

// A face one cell thick and `cells` long, whose first two corners are on the rim. It is metal if d < 0, and else air.
// Its diagonals run from the first corner's side, so two strips on the same curve are mirror images.
Macro Strip
  Call Face;
  Transfinite Curve{Abs(curves[0]), Abs(curves[2])} = cells + 1;
  Transfinite Curve{Abs(curves[1]), Abs(curves[3])} = 2;
  For _c In {0:3}
    x = xs[_c];  y = ys[_c];  Call Vertex;
    _corners[_c] = point;
  EndFor
  Transfinite Surface{face} = {_corners[]} Right;
  If (d < 0)  rod[] += face;  Else  air[] += face;  EndIf
Return

// Sets the corners to (us[], vs[]), turned by `quarter` right angles.
Macro Turn
  _cos = Round(Cos(quarter * Pi / 2));  _sin = Round(Sin(quarter * Pi / 2));
  xs[] = {};  ys[] = {};
  For _c In {0:#us[] - 1}
    xs[] += _cos * us[_c] - _sin * vs[_c];  ys[] += _sin * us[_c] + _cos * vs[_c];
  EndFor
Return

// Sets the corners to (us[], vs[]) in each of the four quarters.
Macro Around
  _xs[] = {};  _ys[] = {};
  For quarter In {0:3}
    Call Turn;
    _xs[] += xs[];  _ys[] += ys[];
  EndFor
  xs[] = _xs[];  ys[] = _ys[];
Return
