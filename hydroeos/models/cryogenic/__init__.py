"""Cold helium and para-hydrogen, after Safa & Pfenniger (2008). Lengths are in angstroms and energies in kelvins."""
