"""The audit of Lu and Xiao's paper: one small check for each claim."""
