cdef extern from *:
    """
    #ifdef __linux__
    #include <malloc.h>
    #include <sys/prctl.h>
    #include <sys/syscall.h>
    #define portfolio_prctl(option, value) prctl(option, (unsigned long) (value), 0, 0, 0)
    /* The C library's own wrapper would tie a wheel to a newer one. */
    #define portfolio_memfd() syscall(SYS_memfd_create, "portfolio", 1 /* MFD_CLOEXEC */)
    #else
    #define portfolio_prctl(option, value) (-1)
    #define portfolio_memfd() (-1)
    #endif
    #ifdef M_MMAP_THRESHOLD
    #define portfolio_thresholds(map, trim) \
        (mallopt(M_MMAP_THRESHOLD, map), mallopt(M_TRIM_THRESHOLD, trim))
    #else
    #define portfolio_thresholds(map, trim) 0
    #endif
    """
    int prctl "portfolio_prctl" (int option, int value)
    int memfd_create "portfolio_memfd" ()
    int set_thresholds "portfolio_thresholds" (int map, int trim)
