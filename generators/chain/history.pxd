# The moves since a chain last met its constraints, so that it can return to that graph.

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.chain.classes cimport Classes, tally_edge
from nx_simplex._kernels.chain.counts cimport Counts
from nx_simplex._kernels.chain.graph cimport Graph, commit, exchange_labels, flip
from nx_simplex._kernels.chain.moves cimport EXCHANGE, Move, sign_of


cdef struct Edit:
    # A sign of 0 stands for an exchange of labels.
    int32_t u, v, sign


cdef struct History:
    vector[Edit] edits
    Counts counts
    int64_t steps, moves


cdef inline void forget(History* history) noexcept nogil:
    history.edits.clear()
    history.steps = history.moves = 0


cdef inline int record(History* history, const Move* move) except -1 nogil:
    cdef int i
    for i in range(2 * move.size):
        history.edits.push_back(Edit(move.tails[i], move.heads[i], sign_of(move, i)))
    if move.kind == EXCHANGE:
        history.edits.push_back(Edit(move.first, move.second, 0))
    history.moves += 1
    return 0


cdef inline int undo_last(History* history, Graph* g, Classes* classes) except -1 nogil:
    cdef Edit edit = history.edits.back()
    history.edits.pop_back()
    if edit.sign == 0:
        exchange_labels(g, edit.u, edit.v)
    else:
        flip(g, edit.u, edit.v, -edit.sign)
        commit(g, edit.u, edit.v, -edit.sign, False)
        if classes.groups:
            tally_edge(classes, edit.u, edit.v, -edit.sign)
    return 0
