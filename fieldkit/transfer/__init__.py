"""The member under its prestress: fibre stresses, bearing and losses."""
