"""Tables: reading them from files, checking them, and choosing the rows that can be used.

A file's bytes become `rows` of cells (`delimited`, `workbook`). The rows become a header and a body (`layout`), without
`comments`, `units`, `margins` and `summaries`. The body becomes columns (`numerals`, `reading`). Those are an
experiment's `data`, from which `table` takes arrays.
"""
