Constraint { { Name C; Case { { Regoin All; Value 0; } } } }
