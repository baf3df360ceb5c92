# The public names. Each is loaded from its module on first use.

from . import datasets as datasets
from ._tables.report import ReadReport as ReadReport
from .algorithms.closing import closing_counts as closing_counts
from .algorithms.counts import almost_simplex_counts as almost_simplex_counts
from .algorithms.counts import simplex_closing_contributions as simplex_closing_contributions
from .algorithms.counts import simplex_closing_probabilities as simplex_closing_probabilities
from .algorithms.counts import simplex_counts as simplex_counts
from .algorithms.counts import simplex_signature as simplex_signature
from .algorithms.estimation import estimate_signature as estimate_signature
from .algorithms.listing import almost_simplices as almost_simplices
from .algorithms.listing import simplices as simplices
from .algorithms.maximal import maximal_simplex_counts as maximal_simplex_counts
from .algorithms.motifs import motif_closing_ratios as motif_closing_ratios
from .algorithms.participation import edge_participation as edge_participation
from .algorithms.participation import node_closing_probabilities as node_closing_probabilities
from .algorithms.participation import node_participation as node_participation
from .algorithms.participation import participation_table as participation_table
from .algorithms.series import signature_table as signature_table
from .algorithms.series import threshold_signatures as threshold_signatures
from .algorithms.skeletons import skeleton_edge_counts as skeleton_edge_counts
from .algorithms.skeletons import skeleton_subgraph as skeleton_subgraph
from .algorithms.space import connection_probability as connection_probability
from .algorithms.subpopulations import signatures_by as signatures_by
from .drawing.distances import plot_connection_probability as plot_connection_probability
from .drawing.motifs import plot_motif_ratios as plot_motif_ratios
from .drawing.null_distribution import plot_null_distribution as plot_null_distribution
from .drawing.series import plot_series as plot_series
from .drawing.signatures import plot_contributions as plot_contributions
from .drawing.signatures import plot_simplex_counts as plot_simplex_counts
from .exceptions import CheckpointError as CheckpointError
from .exceptions import CountOverflowError as CountOverflowError
from .exceptions import GraphFileError as GraphFileError
from .exceptions import InfeasibleTargetError as InfeasibleTargetError
from .exceptions import MemoryLimitError as MemoryLimitError
from .exceptions import MissingExtraError as MissingExtraError
from .exceptions import NotConvergedError as NotConvergedError
from .exceptions import TargetNotReachedError as TargetNotReachedError
from .exceptions import TooExpensiveError as TooExpensiveError
from .generators.disjoint.construction import disjoint_simplex_graph as disjoint_simplex_graph
from .generators.growth import close_almost_simplices as close_almost_simplices
from .generators.hebbian import HebbianParameters as HebbianParameters
from .generators.hebbian import hebbian_graph as hebbian_graph
from .generators.null_models.call import null_models as null_models
from .generators.null_models.diagnostics import Diagnostics as Diagnostics
from .generators.null_models.diagnostics import SampledQuantity as SampledQuantity
from .generators.null_models.models import NullModels as NullModels
from .generators.null_models.random_signature import (
    random_signature_graph as random_signature_graph,
)
from .graph import SimplexGraph as SimplexGraph
from .homology.betti import betti_bounds as betti_bounds
from .homology.betti import betti_numbers as betti_numbers
from .homology.betti import euler_characteristic as euler_characteristic
from .homology.neighborhoods import neighborhood_table as neighborhood_table
from .interop import from_graph_tool as from_graph_tool
from .interop import to_graph_tool as to_graph_tool
from .interop import to_property_maps as to_property_maps
from .readwrite import from_table as from_table
from .readwrite import read_graph as read_graph
from .readwrite import write_graph as write_graph
from .signature import Signature as Signature
from .stats.compare_graphs import compare_graphs as compare_graphs
from .stats.compare_signatures import compare_signatures as compare_signatures
from .stats.comparison import SignatureComparison as SignatureComparison
from .stats.graph_comparison import GraphComparison as GraphComparison
from .stats.jackknife import jackknife_signature as jackknife_signature
from .stats.null_result import NullTest as NullTest
from .stats.null_test import null_test as null_test

__version__: str
