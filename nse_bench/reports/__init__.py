"""From a results table to numbers, tables and figures. Knows no solver, and loads no compiler."""
