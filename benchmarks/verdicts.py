"""Count false claims on random, disguised problems: `python -m benchmarks.verdicts [COUNT [FIRST SEED]]`."""

import json
import sys
from collections import Counter

from tests.verdicts.reference import false_claims, trial


def main(count: int = 1000, first: int = 0) -> None:
    tally: Counter[str] = Counter()
    for seed in range(first, first + count):
        try:
            problem, result = trial(seed)
        except Exception as error:  # one crash must not hide the rest
            tally["crashed"] += 1
            print(f"seed {seed} crashed: {error!r}")
            continue
        claims = false_claims(problem, result)
        tally.update([result["status"], *["proved"] * (result["bound_kind"] == "proved"), *["false"] * bool(claims)])
        if claims:
            print(f"seed {seed}, {result['method']}: {claims[0]}\n    {json.dumps(problem.experiment)}")
    print(f"{count:,} problems, {tally.pop('false', 0)} with a false claim: {dict(tally)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
