"""Answers alignment cases with dtw-python, a DTW library that shares no code with warpline.

Usage: dtw_python.py FILE

Each line of FILE is a JSON object with `step`, `metric`, `window` and the matrices `a` and `b`.
Each is printed again with `distance` and `normalized`, which are null if no path exists.
"""

import json
import sys
from pathlib import Path
from typing import Any

import dtw  # type: ignore[import-untyped]

# For each of warpline's steps: dtw-python's name for it, and what the distance is divided by.
PATTERNS = {
    "symmetric-p0": ("symmetricP0", "I+J"),
    "symmetric-p05": ("symmetricP05", "I+J"),
    "symmetric-p1": ("symmetricP1", "I+J"),
    "symmetric-p2": ("symmetricP2", "I+J"),
    "asymmetric-p0": ("asymmetricP0", "I"),
    "asymmetric-p05": ("asymmetricP05", "I"),
    "asymmetric-p1": ("asymmetricP1", "I"),
    "asymmetric-p2": ("asymmetricP2", "I"),
    "sakoe-chiba-1973": ("asymmetric", "I"),
    "white-neely": ("symmetric1", "I+J"),
    "myers-eq10": ("typeIIc", "I"),
    "myers-eq10-transposed": ("typeIIc", "I"),
}
METRICS = {"l1": "cityblock", "chebyshev": "chebyshev"}


def answer(case: dict[str, Any]) -> dict[str, float | None]:
    """The distance of one case, and that distance normalised."""
    step, window, a, b = case["step"], case["window"], case["a"], case["b"]
    if step.endswith("-transposed"):
        a, b = b, a
    pattern, divisor = PATTERNS[step]
    band = {"window_type": "sakoechiba", "window_args": {"window_size": window}}
    try:
        found = dtw.dtw(
            a,
            b,
            dist_method=METRICS[case["metric"]],
            step_pattern=pattern,
            keep_internals=True,
            distance_only=True,
            **({} if window is None else band),
        )
    except ValueError as error:
        if "No warping path" not in str(error):
            raise
        return {"distance": None, "normalized": None}
    distance = float(found.distance)
    if step.startswith("symmetric"):
        # Sakoe and Chiba start from g(1,1) = 2d(1,1). dtw-python counts that point once.
        distance += float(found.localCostMatrix[0, 0])
    frames = len(a) + len(b) if divisor == "I+J" else len(a)
    return {"distance": distance, "normalized": distance / frames}


if __name__ == "__main__":
    for case in map(json.loads, Path(sys.argv[1]).read_text().splitlines()):
        print(json.dumps(case | answer(case)))
