"""SPITFIRE (Thonicke et al. 2010), as the FATES technical note gives it."""
