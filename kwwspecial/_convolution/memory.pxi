# The memory of one call. Part of summation.pyx; it takes nothing from the other parts.
#
# A call needs about ten arrays. A malloc for each would cost a short call several per cent of its
# time, and would let vectors straddle cache lines. So they are cut from a few large slabs.

cdef extern from *:
    """
    /* AddressSanitizer sees the end of an array only if the array has a slab to itself. */
    #ifdef __SANITIZE_ADDRESS__
    #define KWW_LEAST_SLAB 0
    #else
    #define KWW_LEAST_SLAB (96 * 1024)
    #endif
    """
    const size_t LEAST_SLAB "KWW_LEAST_SLAB"  # in bytes

cdef enum:
    CACHE_LINE = 64

cdef struct Memory:
    void **slab  # the latest one, or NULL; each starts with a pointer to the one before
    size_t next, end  # the addresses of its unused part


cdef void *allocate(Memory *memory, size_t size) noexcept nogil:
    """Return memory that starts with a cache line, or NULL if there is none."""
    cdef size_t length = max(LEAST_SLAB, sizeof(void *) + CACHE_LINE + size)
    cdef void **slab
    if memory.next + CACHE_LINE + size > memory.end:
        slab = <void **>malloc(length)
        if not slab:
            return NULL
        slab[0] = memory.slab
        memory[0] = Memory(slab, <size_t>(slab + 1), <size_t>slab + length)
    cdef size_t start = (memory.next + CACHE_LINE - 1) // CACHE_LINE * CACHE_LINE
    memory.next = start + size
    return <void *>start


cdef void free_memory(Memory *memory) noexcept nogil:
    cdef void **slab
    while memory.slab:
        slab, memory.slab = memory.slab, <void **>memory.slab[0]
        free(slab)
