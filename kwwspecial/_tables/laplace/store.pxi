# The expansions that a call has made. They last for that call alone, so there is no shared state.

# A key names an expansion. Those from FIRST_SQUARE on are about the centre of a square.
cdef enum:
    UNUSED = 0
    AT_INFINITY = 1
    FIRST_SQUARE = 2

cdef struct Store:
    Expansion *kept  # NULL if each point has its own b, or if there is no memory
    int count
    uint16_t *places  # of each key in `kept`, counted from 1; 0 for what is not yet made
    Expansion scratch[LANES]

# What the lanes of a vector ask for
cdef struct Requests:
    vec key, b, side
    Complex centre

cdef Expansion NOTHING  # zeros; it is never written


cdef void open_store(Store *store, const Block *block, int keys) noexcept nogil:
    """A call with one b keeps its expansions, unless that is hardly worth an allocation.

    b = 0.1 has the most keys, 36 in each of 82 octaves. They can take 1.3 MB.
    """
    cdef Py_ssize_t capacity = min(block.call_size, keys)
    if store.kept or not block.one_b or block.call_size <= 2:
        return
    store.kept = <Expansion *>malloc(capacity * sizeof(Expansion) + keys * sizeof(uint16_t))
    if store.kept:
        store.count, store.places = 0, <uint16_t *>(store.kept + capacity)
        memset(store.places, 0, keys * sizeof(uint16_t))


cdef void expand(const Requests *requests, int i, Expansion *result) noexcept nogil:
    cdef double b = lane_of(&requests.b, i), side = lane_of(&requests.side, i)
    if lane_of(&requests.key, i) == AT_INFINITY:
        expand_at_infinity(b, result)
    else:
        expand_about(
            lane_of(&requests.centre.real, i), lane_of(&requests.centre.imag, i), side, b, result
        )


cdef inline bint fetch(Store *store, const Requests *requests, const double **rows) noexcept nogil:
    """Point to each lane's expansion. Return whether all lanes have the same one."""
    cdef int32_t keys[LANES]
    cdef bint same = True
    cdef int i, key
    store_truncated(keys, requests.key)
    for i in range(LANES):
        key = keys[i]
        if key == UNUSED:
            rows[i] = <const double *>&NOTHING
        elif store.kept:
            if not store.places[key]:
                expand(requests, i, store.kept + store.count)
                store.count += 1
                store.places[key] = store.count
            rows[i] = <const double *>(store.kept + store.places[key] - 1)
        elif i and key == keys[i - 1] and lane_of(&requests.b, i) == lane_of(&requests.b, i - 1):
            rows[i] = rows[i - 1]
        else:
            expand(requests, i, store.scratch + i)
            rows[i] = <const double *>(store.scratch + i)
        same &= rows[i] == rows[0]
    return same
