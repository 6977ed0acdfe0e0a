Constraint { { Name C; }
             { Name C; } }
