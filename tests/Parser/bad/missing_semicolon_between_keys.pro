Constraint { { Name C
  Type Assign; } }
