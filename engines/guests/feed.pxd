ctypedef void (*TakesLiteral)(void* solver, int literal) noexcept
ctypedef int (*TellsValue)(void* solver, int variable) noexcept
