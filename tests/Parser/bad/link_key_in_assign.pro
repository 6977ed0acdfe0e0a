Constraint { { Name Bloch; Case { { Region #1; RegionRef #2; Value 0; } } } }
