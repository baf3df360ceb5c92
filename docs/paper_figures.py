"""Draw our versions of the paper's Figures 3, 4, 5, 7 and 8, and print the numbers behind them.

It uses the bundled C. elegans, Erdős-Rényi controls, Hebbian networks and any graphs you name.
"""

import argparse
import statistics
from pathlib import Path

import networkx as nx
from matplotlib.figure import Figure

import nx_simplex as nxs

TOP = 5  # the highest dimension in the paper's plots of contributions
MOTIFS = ("divergent", "chain", "convergent")


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default="figures", metavar="FOLDER")
    parser.add_argument(
        "--graph",
        action="append",
        default=[],
        nargs="+",
        metavar=("NAME FILE", "NODES"),
        help="add a graph, with its node table if it has one; may be repeated",
    )
    parser.add_argument("--by", metavar="ATTRIBUTE", help="split graphs by this, for Figure 5")
    parser.add_argument("--hebbian-runs", type=int, default=5, metavar="N", help="default: 5")
    parser.add_argument(
        "--networks",
        type=Path,
        metavar="FOLDER",
        help="where Hebbian networks are saved and reused (default: in the output folder)",
    )
    parser.add_argument("--controls", type=int, default=20, metavar="K", help="default: 20")
    options = parser.parse_args()
    if any(len(words) not in (2, 3) for words in options.graph):
        parser.error("--graph takes a name, a file and perhaps a node table")
    if options.controls < 2:
        parser.error("--controls must be at least 2")
    return options


def hebbian_networks(runs, folder):
    for seed in range(runs):
        path = folder / f"hebbian-{seed}.npz"
        if not path.exists():
            folder.mkdir(parents=True, exist_ok=True)
            nxs.write_graph(nxs.hebbian_graph(seed=seed), path)
        yield nxs.read_graph(path)


def controls(G, k, *preserve, seed=0):
    return [nxs.SimplexGraph(H) for H in nxs.null_models(G, k, preserve=preserve, seed=seed)]


def subpopulations(graphs, attribute):
    found = {}
    for name, G in graphs.items():
        values = dict(G.nodes(data=attribute))
        for value in sorted(set(values.values()) - {None}, key=str):
            found[name, value] = G.subgraph(node for node in G if values[node] == value)
    if not found:
        raise ValueError(f"no graph has the node attribute {attribute!r}")
    return found


def signatures_of(series):
    return {name: [nxs.simplex_signature(G) for G in runs] for name, runs in series.items()}


def panels(count, width=6.0):
    figure = Figure(figsize=(width * count, 4.2), layout="constrained")
    for ax in figure.subplots(1, count, squeeze=False).flat:
        ax.spines[["top", "right"]].set_visible(False)
    return figure.axes


def save(ax, path):
    ax.figure.savefig(path, dpi=100)


def mean_and_deviation(values, form):
    spread = statistics.stdev(values) if len(values) > 1 else 0
    return f"{statistics.mean(values):z{form}}" + (f" ± {spread:{form}}" if spread else "")


def print_table(title, series, form=".4f"):
    """Print `{row: [{column: value} for each run]}`, leaving out what some run lacks."""
    columns = list(dict.fromkeys(key for runs in series.values() for run in runs for key in run))
    rows = [[title, *map(str, columns)], ["---"] * (len(columns) + 1)]
    for name, runs in series.items():
        complete = [key for key in columns if all(key in run for run in runs)]
        cells = {key: mean_and_deviation([run[key] for run in runs], form) for key in complete}
        rows.append([name, *(cells.get(key, "") for key in columns)])
    print(*(f"| {' | '.join(row)} |" for row in rows), "", sep="\n")


def measured(measure, series):
    return {name: [measure(run) for run in runs] for name, runs in series.items()}


def contributions(signature, order=None):
    return {f"d = {d}": c for d, c in signature.contributions(order).items() if d <= TOP}


def counts(signature):
    return {f"d = {d}": signature.simplices.get(d, 0) for d in range(2, TOP + 1)}


def motif_ratios(G):
    strict = nxs.motif_closing_ratios(G, strict=True)
    return nxs.motif_closing_ratios(G) | {f"strict {motif}": strict[motif] for motif in MOTIFS}


def compared(G):
    """What the Hebbian networks and their degree-preserving controls are compared on."""
    signature, ratios = nxs.simplex_signature(G, max_dim=3), nxs.motif_closing_ratios(G)
    return {
        **{f"N_{d}": signature.simplices.get(d, 0) for d in (2, 3)},
        **{f"p-hat_{d}": signature.contributions()[d] for d in (2, 3)},
        **{motif: ratios[motif] for motif in MOTIFS},
    }


def z_scores(G, nulls):
    each = [compared(H) for H in nulls]
    columns = {key: [run[key] for run in each] for key in each[0]}
    return {
        key: (value - statistics.mean(columns[key])) / statistics.stdev(columns[key])
        for key, value in compared(G).items()
    }


def degree_statistics(G):
    A = G.to_scipy()
    incoming, outgoing = A.sum(axis=0).tolist(), A.sum(axis=1).tolist()
    return {
        "s.d. of in-degree": statistics.pstdev(incoming),
        "s.d. of out-degree": statistics.pstdev(outgoing),
        "edges that are reciprocated": A.multiply(A.T).sum() / A.sum(),
    }


def figures_3_and_4(signatures, worm, k, folder):
    (ax,) = panels(1)
    save(nxs.plot_simplex_counts(signatures, ax=ax), folder / "figure-3.png")

    # The paper gives its control a density of 5%, and no size.
    random = [nx.gnm_random_graph(1000, 49_950, seed, directed=True) for seed in range(k)]
    signatures = signatures | signatures_of({"Erdős-Rényi, 5%": random})
    (ax,) = panels(1)
    save(nxs.plot_contributions(signatures, max_dim=TOP, ax=ax), folder / "figure-4.png")

    shuffled = {"same degrees": controls(worm, k, "degrees"), "Erdős-Rényi": controls(worm, k)}
    shuffled = signatures_of(shuffled)
    left, right = panels(2, width=5.0)
    beside = {"C. elegans": signatures["C. elegans"]} | shuffled
    nxs.plot_simplex_counts(beside, control=None, ax=left)
    save(nxs.plot_contributions(beside, order=0, ax=right), folder / "celegans.png")

    signatures |= {f"C. elegans, {name}": runs for name, runs in shuffled.items()}
    print_table("simplices", measured(counts, signatures), ",.1f")
    print_table("p-hat", measured(contributions, signatures))


def figure_5(signatures, folder):
    (ax,) = panels(1)
    save(nxs.plot_contributions(signatures, order=2, max_dim=TOP, ax=ax), folder / "figure-5.png")
    print_table("p-hat^(2)", measured(lambda each: contributions(each, 2), signatures))


def figure_7(networks, k, folder):
    """Returns the networks and their controls, of which each network has k of each kind."""
    shuffled = [controls(G, k, "degrees", seed=seed) for seed, G in enumerate(networks)]
    series = {
        "Hebbian": networks,
        "same degrees": [H for nulls in shuffled for H in nulls],
        "Erdős-Rényi": [H for seed, G in enumerate(networks) for H in controls(G, k, seed=seed)],
    }
    signatures = signatures_of(series)
    left, right = panels(2, width=5.0)
    nxs.plot_simplex_counts(signatures, control=None, ax=left)
    nxs.plot_contributions(signatures, order=2, max_dim=TOP, ax=right)
    save(right, folder / "figure-7.png")
    print_table("simplices", measured(counts, signatures), ",.1f")
    print_table("p-hat^(2)", measured(lambda each: contributions(each, 2), signatures))
    print_table("degrees", measured(degree_statistics, series), ".3f")
    scores = map(z_scores, networks, shuffled)
    print_table("z, against same degrees", {f"seed {s}": [z] for s, z in enumerate(scores)}, ".1f")
    return series


def figure_8(series, folder):
    (ax,) = panels(1, width=max(6.0, 1.7 * len(series)))
    save(nxs.plot_motif_ratios(series, ax=ax), folder / "figure-8.png")
    print_table("motifs closed", measured(motif_ratios, series))


def main(options):
    folder, k = options.output, options.controls
    folder.mkdir(parents=True, exist_ok=True)
    graphs = {"C. elegans": nxs.SimplexGraph(nxs.datasets.celegans())}
    for name, file, *nodes in options.graph:
        graphs[name] = nxs.read_graph(file, nodes=nodes[0] if nodes else None)
    groups = subpopulations(graphs, options.by) if options.by else {}
    networks = list(hebbian_networks(options.hebbian_runs, options.networks or folder / "hebbian"))

    whole = {name: [G] for name, G in graphs.items()}
    parts = {f"{name}, {value}": [G] for (name, value), G in groups.items()}
    signatures = signatures_of(whole | ({"Hebbian": networks} if networks else {}))
    figures_3_and_4(signatures, graphs["C. elegans"], k, folder)
    if groups:
        figure_5({name: signatures[name] for name, _ in groups} | signatures_of(parts), folder)
    hebbian = figure_7(networks, k, folder) if networks else {}
    figure_8(hebbian | whole | parts, folder)


if __name__ == "__main__":
    try:
        main(parse_arguments())
    except (nx.NetworkXException, OSError, ValueError) as error:
        raise SystemExit(f"error: {error}") from None
