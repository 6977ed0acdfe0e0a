Constraint { { Name C } }
