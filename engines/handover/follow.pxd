from engines.core.state cimport Core
from engines.sharing.link cimport Link
from engines.handover.edition cimport EditionHeader

cdef EditionHeader* fetch_edition(Link* link) noexcept
cdef void move_onto(Core s, EditionHeader* edition) noexcept
