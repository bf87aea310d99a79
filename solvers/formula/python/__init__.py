"""Functions that are given in Python. They can be asked about points, but nothing can be read from them, or proved."""
