# The C types and tiny helpers that all compiled modules share.


from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t

ctypedef int8_t i8
ctypedef int32_t i32
ctypedef int64_t i64
ctypedef uint8_t u8
ctypedef uint32_t u32
ctypedef uint64_t u64

# Engines number the variables that occur from 0. Variable v has the literals 2v and, negated, 2v + 1.
ctypedef uint32_t Variable
ctypedef uint32_t Literal
ctypedef Literal* Literals

# 1 true, -1 false, 0 unassigned.
ctypedef int8_t Value

cdef enum:
    # No literal, variable, position or clause.
    NONE = 0x7fffffff

cdef enum:
    # A pass must not read a longer clause whole for each of its literals, which would be quadratic.
    WIDE_CLAUSE = 256

cdef extern from *:
    """
    #ifdef PORTFOLIO_CHECKED
    #define portfolio_is_checked 1
    #define portfolio_require(holds) ((holds) ? (void) 0 : \
        (fprintf(stderr, "%s:%d: failed: %s\\n", __FILE__, __LINE__, #holds), abort()))
    #else
    #define portfolio_is_checked 0
    #define portfolio_require(holds) ((void) 0)
    #endif

    /* Without the instruction, the builtin is a slow call into a library. */
    #if defined(__x86_64__) && !defined(__POPCNT__)
    static inline int portfolio_count_bits(unsigned long long bits) {
        bits -= (bits >> 1) & 0x5555555555555555ull;
        bits = (bits & 0x3333333333333333ull) + ((bits >> 2) & 0x3333333333333333ull);
        return (((bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0full) * 0x0101010101010101ull) >> 56;
    }
    #else
    #define portfolio_count_bits __builtin_popcountll
    #endif
    """
    # An assertion, compiled into the checked build only.
    void require "portfolio_require" (bint holds)
    const bint IS_CHECKED "portfolio_is_checked"
    void prefetch "__builtin_prefetch" (const void* address)
    int count_bits "portfolio_count_bits" (unsigned long long bits)
    bint rarely "unlikely" (bint condition)
    ctypedef long long i128 "__int128"


cdef inline Variable variable_of(Literal literal) noexcept:
    return literal >> 1


cdef inline Literal negate(Literal literal) noexcept:
    return literal ^ 1U


cdef inline Literal positive(Variable variable) noexcept:
    return variable << 1


cdef inline bint is_negative(Literal literal) noexcept:
    return literal & 1U


cdef inline Literal with_sign(Variable variable, Value sign) noexcept:
    return (variable << 1) | <Literal>(sign < 0)


cdef inline Value sign_of(Literal literal) noexcept:
    return 1 - 2 * <int>(literal & 1U)


cdef inline u32 name_of(i32 dimacs_literal) noexcept:
    # Avoid Cython's abs(), which would create a Python integer.
    return -dimacs_literal if dimacs_literal < 0 else dimacs_literal
