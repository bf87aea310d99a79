"""The objective of a fit: a model at the rows of a table, and a measure of its misfit."""
