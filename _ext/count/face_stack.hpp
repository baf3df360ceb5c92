// A stack of faces, stored by field so that a load fetches the same part of consecutive faces.
#pragma once

#include <algorithm>
#include <vector>

#include "simd/lanes.hpp"

namespace nxs {

// A step takes this many faces from the top, and a stack with fewer has room for as many more.
constexpr int64_t kStep = 128;
constexpr int kStepVectors = kStep / kLanes;
constexpr int64_t kStride = 2 * kStep + 16;  // From one field of a face to the next.

inline int vectors_for(int64_t faces) { return (faces + kLanes - 1) / kLanes; }

class FaceStack {
public:
    int64_t count = 0;

    bool is_shaped() const { return slots_ != 0; }
    int slots() const { return slots_; }

    Lane* face(int64_t index) { return fields_.data() + index; }
    Lane* end() { return face(count); }
    void end_at(const Lane* end) { count = end - fields_.data(); }
    int64_t first_of_step() const { return std::max<int64_t>(0, count - kStep); }

protected:
    int slots_ = 0;

    void allocate(int slots, int fields) {
        fields_.resize(fields * kStride);
        slots_ = slots;
    }

    void clear_spare_lanes() {
        Lane* const spare = end();
        for (size_t field = 0; field < fields_.size(); field += kStride)
            store(spare + field, Lanes{});
    }

private:
    std::vector<Lane> fields_;
};

}  // namespace nxs
