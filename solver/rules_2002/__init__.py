"""The mathematics of the transitional rules of 2002 (RTMER): Anexos F, G and H."""
