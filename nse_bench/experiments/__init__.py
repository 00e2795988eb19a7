"""Config to grid to runner to results file, and the check against published counts."""
