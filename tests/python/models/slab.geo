DefineConstant[ width = 1, cells = 20 ];
Point(1) = {0, 0, 0};  Point(2) = {width, 0, 0};  Line(1) = {1, 2};
Transfinite Curve{1} = cells + 1;
Physical Curve(1) = {1};  Physical Point(2) = {1};  Physical Point(3) = {2};
