# A bulletin is a buffer of which only the newest text matters. It has two slots, so that one can be
# read while the other is written. In a paced race it has one writer, who leaves the older text
# alone until every reader has come far enough to prefer the newer.

from engines.native cimport i64, u64, u8
from engines.sharing.link cimport (
    Bulletin, Link, Notice, fence, load_shared, store_shared, take_ticket,
)
from engines.sharing.pace cimport LAG, last_readable


cdef inline int older_slot(Bulletin* bulletin) noexcept:
    return bulletin.notices[1].version < bulletin.notices[0].version


cdef inline bint may_post(Link* link, Bulletin* bulletin) noexcept:
    cdef Notice* newer = bulletin.notices + 1 - older_slot(bulletin)
    cdef i64 age = link.pace.period - <i64>newer.period
    return bulletin.writable and (not link.pace.clock or not newer.version or age >= 2 * LAG)


cdef inline u8* begin_notice(Bulletin* bulletin) noexcept:
    """Invalidates the older slot, and returns its text for the caller to fill in."""
    cdef int slot = older_slot(bulletin)
    store_shared(&bulletin.notices[slot].version, 0)
    fence()
    return bulletin.texts + slot * bulletin.capacity


cdef inline void post_notice(Link* link, Bulletin* bulletin, u8* text) noexcept:
    cdef Notice* notice = bulletin.notices + (text != bulletin.texts)
    store_shared(&notice.period, link.pace.period)
    store_shared(&notice.version, 1 + take_ticket(&link.header.notices))


cdef inline u8* take_notice(Link* link, Bulletin* bulletin) noexcept:
    """Returns the newest readable text if this member has not taken it before, or else NULL."""
    cdef u8* text = NULL
    cdef u64 version
    cdef int slot
    for slot in range(2):
        version = load_shared(&bulletin.notices[slot].version)
        if version > bulletin.seen and (
            <i64>load_shared(&bulletin.notices[slot].period) <= last_readable(link.pace)
        ):
            bulletin.seen = version
            text = bulletin.texts + slot * bulletin.capacity
    return text


cdef inline u64 newest_version(Bulletin* bulletin) noexcept:
    """Returns 0 if nothing has been posted."""
    return max(load_shared(&bulletin.notices[0].version), load_shared(&bulletin.notices[1].version))
