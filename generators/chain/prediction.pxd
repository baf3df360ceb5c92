# Predicts how a move changes the deviations, from the changes that are cheap to count.
#
# The features are the change in reciprocal pairs, and the relative changes of N_2 to N_4. Those of
# a move's reverse are their negatives. The coefficients are a regression that warm-up fits.

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from nx_simplex._kernels.chain.constraints cimport Energy, energy_besides_tilt, tilt_energy
from nx_simplex._kernels.chain.counts cimport Counts

cdef enum:
    FEATURES = 4
    # Those up to N_3, which the first test of a move uses.
    FIRST_FEATURES = 3


# The reciprocal pairs and N_2 to N_4, or their changes. Above the top dimension they are 0.
cdef struct Low:
    int64_t counts[<int>FEATURES]


cdef struct Prediction:
    # The tilt's energy for each of the first features.
    double screen[<int>FIRST_FEATURES]
    # For each constraint, the jump of its deviation for each feature.
    vector[double] jumps
    # The tilt and the precision of `Energy`, in terms of the features.
    double tilt[<int>FEATURES]
    double precision[<int>FEATURES][<int>FEATURES]
    # Scratch, with an entry for each constraint.
    vector[double] x


cdef inline Low low_counts(const Counts* counts, int top) noexcept nogil:
    cdef Low low
    cdef int i
    low.counts[0] = counts.pairs
    for i in range(1, FEATURES):
        low.counts[i] = counts.simplices[i + 1] if i < top else 0
    return low


cdef inline void find_features(
    const Low* before, const Low* change, int count, double* features
) noexcept nogil:
    """The first `count` of them."""
    cdef int i
    features[0] = change.counts[0]
    for i in range(1, count):
        features[i] = change.counts[i] / (before.counts[i] + change.counts[i] / 2.0 + 1)


cdef inline void exact_features(
    const Counts* before, const Counts* after, int top, double* features
) noexcept nogil:
    cdef Low first = low_counts(before, top), change = low_counts(after, top)
    cdef int i
    for i in range(FEATURES):
        change.counts[i] -= first.counts[i]
    find_features(&first, &change, FEATURES, features)


cdef inline double predicted_excess(
    Prediction* p, const Energy* e, const double* x, const double* features, int sign,
    double allowed,
) noexcept nogil:
    """Over the energy `allowed`, after a move from `x` with `sign` times these features.

    It is understated, so that the prediction's errors refuse few good moves.
    """
    cdef size_t i, j
    cdef double jump
    for i in range(p.x.size()):
        jump = 0
        for j in range(FEATURES):
            jump += p.jumps[i * FEATURES + j] * features[j]
        p.x[i] = x[i] + sign * jump
    cdef double energy = tilt_energy(e, p.x.data()) + energy_besides_tilt(e, p.x.data(), False)
    return max(0, 0.7 * (energy - allowed - 0.5))


cdef inline double cost_alone(const Prediction* p, const double* features) noexcept nogil:
    """What a change is taken to cost as one of many that are made together.

    They partly cancel, so the tilt and the walls count for less than in full.
    """
    cdef double total = 0, slope
    cdef int i, j
    for i in range(FEATURES):
        slope = p.tilt[i]
        for j in range(FEATURES):
            slope += p.precision[i][j] * features[j] / 2
        total += slope * features[i]
    return 0.75 * total
