"""What NetworkX learns about the backend while it is being imported. Import nothing here."""

FUNCTIONS = (
    "almost_simplex_counts",
    "almost_simplices",
    "betti_bounds",
    "betti_numbers",
    "closing_counts",
    "common_neighbor_probability",
    "edge_participation",
    "euler_characteristic",
    "maximal_simplex_counts",
    "motif_closing_ratios",
    "neighborhood_table",
    "node_closing_probabilities",
    "node_participation",
    "participation_table",
    "persistence",
    "position_table",
    "q_graph",
    "representative_cycles",
    "rich_club",
    "signatures_by",
    "simplex_array",
    "simplex_closing_contributions",
    "simplex_closing_probabilities",
    "simplex_counts",
    "simplex_profile",
    "simplex_signature",
    "simplices",
    "skeleton_edge_counts",
    "skeleton_subgraph",
)

# NetworkX's own functions, with the note that it adds to the documentation of each.
NETWORKX_FUNCTIONS = {
    "average_clustering": "Weights and multigraphs are not supported.",
    "clustering": "Weights and multigraphs are not supported.",
    "transitivity": "Multigraphs are not supported.",
    "triadic_census": "Multigraphs are not supported.",
    "triangles": "Multigraphs are not supported.",
}


def get_info() -> dict[str, object]:
    notes = {name: {"additional_docs": note} for name, note in NETWORKX_FUNCTIONS.items()}
    return {
        "backend_name": "simplex",
        "project": "nx-simplex",
        "package": "nx_simplex",
        "short_summary": "Compiled counting of simplices and almost-simplices.",
        "functions": {name: {} for name in FUNCTIONS} | notes,
    }
