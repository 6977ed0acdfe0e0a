Include "string_data.pro";
Point(1) = {0, 0, 0, length / 20};
Point(2) = {length, 0, 0, length / 20};
Line(1) = {1, 2};
Physical Line(1) = {1};
Physical Point(2) = {1, 2};
