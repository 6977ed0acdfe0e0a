Name C; Type Assign;
