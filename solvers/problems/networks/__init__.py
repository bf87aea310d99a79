"""Problems on a network. `reading` checks what was stated, `network` is the graph, and each task has a file."""
