// Memory that grows without being copied or cleared, and is kept for the next use.
#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <new>

namespace nxs {

template <class T>
class Buffer {
public:
    Buffer() = default;
    Buffer(const Buffer&) = delete;
    Buffer& operator=(const Buffer&) = delete;
    ~Buffer() { std::free(data_); }

    T* data() const { return data_; }
    size_t size() const { return size_; }

    void resize(size_t size) {
        void* moved = std::realloc(data_, size * sizeof(T));
        if (!moved) throw std::bad_alloc();
        data_ = static_cast<T*>(moved);
        size_ = size;
#ifdef MADV_HUGEPAGE
        // Look-ups at random places would miss the TLB nearly every time.
        const uintptr_t start = uintptr_t(moved), page = start & ~uintptr_t{4095};
        if (size * sizeof(T) >= 1 << 22)
            madvise((void*)page, start - page + size * sizeof(T), MADV_HUGEPAGE);
#endif
    }

private:
    T* data_ = nullptr;
    size_t size_ = 0;
};

}  // namespace nxs
