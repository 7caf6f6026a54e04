from engines.circuits.circuit cimport Circuit, Node
from engines.contract cimport Engine
from engines.native cimport NONE, Literal, Literals, i64
from engines.structures.memory cimport Stack

cdef struct News:
    # This member's merges, as clauses over the formula's variables: a literal, and another or NONE.
    Stack facts[1]
    i64 sent  # how many words of `facts` have been sent
    i64 due  # the tick of the next trade
    Literals told  # by node: a literal proved equal elsewhere, or NONE; NULL if no news can come
    Literals halves  # by member: the last binary clause that it sent; NULL if alone
    Stack clause[1]

ctypedef News* NewsRef

cdef void recall_merges(Engine s, News* news, Circuit* circuit) noexcept


cdef inline Literal told_equal(News* news, Node node) noexcept:
    return news.told[node] if news.told else NONE
