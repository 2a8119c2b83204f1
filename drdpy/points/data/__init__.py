"""Cremona's curves, and the script that extracts them. README.md gives their source and licence."""
