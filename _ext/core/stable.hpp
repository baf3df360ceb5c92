// A growing sequence whose items never move, so a recursion can keep pointers to its levels.
//
// std::deque allocates when it is constructed, where Cython cannot catch std::bad_alloc.
#pragma once

#include <memory>
#include <vector>

namespace nxs {

template <class T>
class Stable {
public:
    size_t size() const { return items_.size(); }
    T& operator[](size_t place) { return *items_[place]; }
    T& back() { return *items_.back(); }

    void grow(size_t size) {
        while (items_.size() < size) items_.push_back(std::make_unique<T>());
    }

private:
    std::vector<std::unique_ptr<T>> items_;
};

}  // namespace nxs
