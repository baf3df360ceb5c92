"""What NetworkX learns about the backend while it is being imported. Import nothing here."""

FUNCTIONS = (
    "almost_simplex_counts",
    "almost_simplices",
    "motif_closing_ratios",
    "signatures_by",
    "simplex_closing_contributions",
    "simplex_closing_probabilities",
    "simplex_counts",
    "simplex_signature",
    "simplices",
)


def get_info() -> dict[str, object]:
    return {
        "backend_name": "simplex",
        "project": "nx-simplex",
        "package": "nx_simplex",
        "short_summary": "Compiled counting of simplices and almost-simplices.",
        "functions": {name: {} for name in FUNCTIONS},
    }
