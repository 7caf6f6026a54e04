from engines.native cimport i32, name_of


cdef inline int decimal_width(i32 number) noexcept:
    cdef int width = 1 + (number < 0)
    while name_of(number) >= 10:
        number //= 10
        width += 1
    return width


cdef inline void write_decimal(char* text, int width, i32 number) noexcept:
    cdef i32 rest = name_of(number)
    cdef int place
    for place in reversed(range(width)):
        text[place] = c'0' + rest % 10
        rest //= 10
    if number < 0:
        text[0] = c'-'
