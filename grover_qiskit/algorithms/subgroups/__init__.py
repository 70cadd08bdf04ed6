"""Hidden subgroups: Fourier sampling on abelian groups, order finding and factoring."""
