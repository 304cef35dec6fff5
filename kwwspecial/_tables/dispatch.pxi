# From a member of Function to its computation. Cython makes a switch of the branches, and the
# build stops if it lacks a member.


cdef int compute(
    Function function, const Tables *tables, Block *block, State *state
) noexcept nogil:
    """Return the bits for arguments that were outside the domain."""
    cdef Sum heights[VECTORS]
    cdef Scaled values[VECTORS]
    cdef vec *first = block.results[0]
    cdef vec *second = block.results[1]
    cdef Reader *reader = &state.readers[0]
    cdef Reader *other = &state.readers[1]
    cdef int i, faults = 0
    if <int>function in (Function.LAPLACE, Function.COMPLEX_LAPLACE):
        faults = screen_real_parts(block)
    if takes_log_w(function):
        update_log_w(block)

    if function == Function.COSINE:
        plain(block, tables.cosine, reader, 0, False, first)
    elif function == Function.SINE:
        plain(block, tables.sine, reader, 0, True, first)
    elif function == Function.PRIMITIVE:
        plain(block, tables.primitive, reader, 0, True, first)
    elif function == Function.COMPLEMENT:
        complement(block, tables.complement, reader, first)
    elif function == Function.LOG_COSINE:
        log_of_falling(block, tables.cosine, reader, first)
    elif function == Function.LOG_COMPLEMENT:
        log_complement(block, tables.complement, reader, first)
    elif function == Function.PRIMITIVE_INVERSE:
        return BAD_P * invert(block, tables, state, False, first)
    elif function == Function.COMPLEMENT_INVERSE:
        return BAD_P * invert(block, tables, state, True, first)
    elif function == Function.TRANSFORM:
        plain(block, tables.cosine, reader, 0, False, first)
        plain(block, tables.sine, other, 0, True, second)
    elif function == Function.SUSCEPTIBILITY:
        real_susceptibility(block, tables.chi_real, reader, first)
        plain(block, tables.cosine, other, 1, True, second)
    elif function == Function.MODULUS:
        plain(block, tables.sine, reader, 1, False, first)
        plain(block, tables.cosine, other, 1, True, second)
    elif function == Function.COSINE_GRADIENT:
        plain(block, tables.cosine_slope, reader, 0, True, first)
        for i in range(block.vectors):
            first[i] = -first[i]
        by_exponent(block, tables.cosine, state, heights, 0, False, second)
    elif function == Function.SINE_GRADIENT:
        by_exponent(block, tables.sine, state, heights, 0, True, second)
        exponentiate(block, heights, -1, values)
        for i in range(block.vectors):
            first[i] = rounded(times(values[i], state.extra.slopes.by_log_w[i]))
    elif function == Function.PRIMITIVE_GRADIENT:
        plain(block, tables.cosine, reader, 0, False, first)
        by_exponent(block, tables.primitive, state, heights, 0, True, second)
    elif function == Function.SUSCEPTIBILITY_GRADIENT:
        real_susceptibility_gradient(block, tables, &reader.rows, first, block.results[2])
        loss_gradient(block, tables.cosine, state, second, block.results[3])
    elif function == Function.LAPLACE:
        plain(block, tables.laplace, reader, 0, False, first)
    elif function == Function.COMPLEX_LAPLACE:
        complex_laplace(block, tables, state, first, second)
    elif function == Function.RATE_DENSITY:
        return rate_density(block, state, False, first)
    elif function == Function.RATE_DENSITY_PER_LOG:
        return rate_density(block, state, True, first)
    elif function == Function.COSINE_CELL:
        cell_numbers(block, tables.cosine, reader, first)
    elif function == Function.SINE_CELL:
        cell_numbers(block, tables.sine, reader, first)
    elif function == Function.PRIMITIVE_CELL:
        cell_numbers(block, tables.primitive, reader, first)
    elif function == Function.COMPLEMENT_CELL:
        cell_numbers(block, tables.complement, reader, first)
    elif function == Function.LAPLACE_CELL:
        cell_numbers(block, tables.laplace, reader, first)
    else:  # never the results of an earlier call
        for i in range(block.vectors):
            first[i] = second[i] = block.results[2][i] = block.results[3][i] = splat(NAN)
    return faults
