# Proposes a move of a given kind.

from nx_simplex._kernels.chain.directions cimport (
    Skeleton, propose_flip, propose_four_cycle, propose_loop, propose_move_pairs,
    propose_swap_directions,
)
from nx_simplex._kernels.chain.exchange cimport Exchanger, propose_exchange
from nx_simplex._kernels.chain.hubs cimport propose_hubs
from nx_simplex._kernels.chain.moves cimport (
    CYCLE, EXCHANGE, FLIP, FOUR_CYCLE, HUBS, LOOP, MOVE_PAIRS, NEAR, SHIFT,
    SWAP_DIRECTIONS, TRADE, Move, Proposer, propose_aimed, propose_cycle, propose_trade,
)
from nx_simplex._kernels.chain.near cimport propose_near
from nx_simplex._kernels.chain.trial cimport Trial
from nx_simplex._kernels.core.schedule cimport Worker


# What single kinds of move need.
cdef struct Proposals:
    Exchanger exchanger
    Skeleton skeleton


cdef inline int propose_kind(
    Proposals* kinds, Proposer* p, Trial* t, Move* move, Worker worker
) except -1 nogil:
    """False if the proposal is void."""
    if move.kind == TRADE or move.kind == SHIFT:
        return propose_trade(p, move)
    if move.kind == CYCLE:
        return propose_cycle(p, move)
    if move.kind == EXCHANGE:
        return propose_exchange(&kinds.exchanger, p, move, worker)
    if move.kind == HUBS:
        return propose_hubs(kinds.exchanger.by_degree, p, move)
    if move.kind == NEAR:
        return propose_near(&t.classes, p, move)
    if move.kind == FLIP:
        return propose_flip(p, move)
    if move.kind == SWAP_DIRECTIONS:
        return propose_swap_directions(&kinds.skeleton, p, move)
    if move.kind == FOUR_CYCLE:
        return propose_four_cycle(p, move)
    if move.kind == LOOP:
        return propose_loop(p, move)
    if move.kind == MOVE_PAIRS:
        return propose_move_pairs(p, move)
    return propose_aimed(p, move)
