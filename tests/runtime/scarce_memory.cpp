// Makes allocations fail, for scarce_memory.py. Its operator new counts only if it is preloaded.
#include <dlfcn.h>
#include <execinfo.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <new>

static std::atomic<long> allowed{1L << 62};

// C++ allocations fail after `count` more. Returns how many were left.
extern "C" long allow_allocations(long count) { return allowed.exchange(count); }

void* operator new(std::size_t size) {
    void* memory = allowed-- > 0 ? std::malloc(size ? size : 1) : nullptr;
    if (!memory) throw std::bad_alloc();
    return memory;
}

// Takes all that malloc can give under the present cap.
extern "C" void exhaust_memory() {
    for (std::size_t size = 1 << 20; size; size -= size > 1024 ? size / 2 : 8)
        while (std::malloc(size)) continue;
}

// NumPy's indexing can crash when it cannot allocate a small buffer. That gets a status of its own.
static void tell_whose_crash(int number) {
    void* frames[3];
    Dl_info place;
    if (backtrace(frames, 3) == 3 && dladdr(frames[2], &place) &&
        std::strstr(place.dli_fname, "_multiarray_umath"))
        _exit(4);
    std::signal(number, SIG_DFL);
}

extern "C" void watch_crashes() {
    void* frame;
    backtrace(&frame, 1);  // Its first call allocates.
    std::signal(SIGSEGV, tell_whose_crash);
}
