"""Hilbert and ring class fields of real quadratic fields, from their Brumer-Stark units."""
