DefineConstant[ length = 1, cells = 24 ];
Point(1) = {0, 0, 0};  Point(2) = {length, 0, 0};  Line(1) = {1, 2};
Transfinite Curve{1} = cells + 1;
Physical Curve(1) = {1};  Physical Point(11) = {1, 2};
