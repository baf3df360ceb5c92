// Memory that grows without being copied or cleared, and is kept for the next use.
#pragma once

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

#include <cstdint>
#include <cstdlib>
#include <new>

namespace nxs {

inline void ask_for_huge_pages(void* memory, size_t size) {
#ifdef MADV_HUGEPAGE
    const uintptr_t start = uintptr_t(memory), page = start & ~uintptr_t{4095};
    if (size >= 1 << 22) madvise((void*)page, start - page + size, MADV_HUGEPAGE);
#endif
}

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
        // Look-ups at random places would miss the TLB nearly every time.
        ask_for_huge_pages(moved, size * sizeof(T));
    }

private:
    T* data_ = nullptr;
    size_t size_ = 0;
};

}  // namespace nxs
