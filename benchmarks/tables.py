"""Results as Markdown."""

from collections.abc import Iterable


def print_table(rows: Iterable[Iterable[object]]) -> None:
    head, *body = ([str(cell) for cell in row] for row in rows)
    for row in (head, ["---"] * len(head), *body):
        print(f"| {' | '.join(row)} |")
    print()
