"""Shortens cycles over 2 elements, and keeps them independent in homology.

A cycle that has more than half of the faces of a higher simplex is shorter with that boundary
added. So is one that has more than half of an earlier cycle. Both are tried until neither helps,
which need not give the shortest. A pass costs the boundaries and cycles that touch the cycle.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t
from libcpp.vector cimport vector

from nx_simplex._kernels.core.schedule cimport Worker, tick

import numpy as np


def shortened(
    list cycles, const uint32_t[:, ::1] faces, const int64_t[::1] start,
    const uint32_t[::1] cofaces, memory, Worker worker not None,
):
    """`faces` are those of the higher simplices. `start` and `cofaces` are their transpose."""
    cdef int64_t higher = faces.shape[0], size, gain, best, i, j, length
    cdef uint8_t[::1] is_in = memory.zeros(start.shape[0], "u1")
    # By boundary and then by cycle, how much of it the present cycle has.
    cdef uint32_t[::1] shared = memory.zeros(higher + len(cycles) + 1, "u4")
    cdef uint32_t[::1] given
    cdef vector[vector[uint32_t]] done, cycles_with
    cdef vector[uint32_t] members, touched
    cdef const uint32_t* added
    cdef uint32_t simplex, other, chosen = 0
    done.resize(len(cycles))
    cycles_with.resize(start.shape[0])
    for i in range(len(cycles)):
        given = cycles[i]
        with nogil:
            members.clear()
            for j in range(given.shape[0]):
                members.push_back(given[j])
                is_in[given[j]] = True
            while True:
                for simplex in members:
                    for j in range(start[simplex], start[simplex + 1]):
                        touched.push_back(cofaces[j])
                    for other in cycles_with[simplex]:
                        touched.push_back(higher + other)
                for other in touched:
                    shared[other] += 1
                best = 0
                for other in touched:
                    size = faces.shape[1] if other < higher else done[other - higher].size()
                    gain, shared[other] = 2 * <int64_t>shared[other] - size, 0
                    if gain > best:
                        best, chosen = gain, other
                tick(worker, 20 + 5 * touched.size())
                touched.clear()
                if not best:
                    break
                size = faces.shape[1] if chosen < higher else done[chosen - higher].size()
                added = &faces[chosen, 0] if chosen < higher else done[chosen - higher].data()
                for j in range(size):
                    is_in[added[j]] ^= 1
                    if is_in[added[j]]:
                        members.push_back(added[j])
                length = 0
                for simplex in members:
                    members[length] = simplex
                    length += is_in[simplex]
                members.resize(length)
            for simplex in members:
                is_in[simplex] = False
                cycles_with[simplex].push_back(i)
            done[i].swap(members)
    return [np.array(<uint32_t[: done[i].size()]>done[i].data()) for i in range(len(cycles))]
