"""An estimated signature with known intervals, for the tests of plots and reports."""

import nx_simplex as nxs


def estimated(G, first=3):
    """G's signature as if estimated within 10% from dimension `first`, and unknown from 5."""
    data = nxs.simplex_signature(G, max_dim=4).to_dict()
    intervals = {}
    for field in ("simplices", "almost_simplices", "probabilities", "contributions"):
        intervals[field] = {}
        for d, value in data[field].items():
            margin = 0 if int(d) < first else abs(value) / 10
            data[field][d] = float(value) if margin else value
            intervals[field][d] = [value - margin, value + margin]
    header = {"exact": False, "max_dim": None, "stopped": "time_limit", "unknown_from": 5}
    return nxs.Signature.from_dict(data | header | {"intervals": intervals})
