"""2-CNF in linear time (Aspvall, Plass and Tarjan), by components of the implication graph."""

import cython
from cython.cimports.engines.contract import GAVE_UP, SATISFIABLE, UNSATISFIABLE, Engine, Status
from cython.cimports.engines.easy_classes.survey import TWO_CNF, find_shapes
from cython.cimports.engines.native import Variable, positive, u32
from cython.cimports.engines.records.proof import ADD, begin_step, end_step, put_literal
from cython.cimports.engines.structures.clause_table import ClauseTable, append_clause
from cython.cimports.engines.structures.components import find_components
from cython.cimports.engines.structures.memory import allocate_words, push


@cython.final
@cython.cclass
class TwoSat(Engine):
    table = cython.declare(ClauseTable[1])
    components: cython.pointer[u32]

    def explain(self) -> str:
        return "the formula is not 2-CNF: it has a clause of three or more literals"

    @cython.cfunc
    def search(self) -> Status:
        if not find_shapes(self, TWO_CNF):
            return GAVE_UP
        while self.read_clause():
            if not self.input_clause.size:
                return UNSATISFIABLE
            if self.input_clause.size == 1:
                push(self.input_clause, self.input_clause.data[0])
            append_clause(self.table, self.input_clause)
        self.components = allocate_words(2 * self.variables)
        find_components(self.table, self.variables, self.components)
        self.count.ticks += self.variables + 2 * self.table.clauses
        for variable in range(self.variables):
            if self.components[positive(variable)] == self.components[positive(variable) + 1]:
                # Each sign propagates to the other, so this unit and then the empty clause follow.
                if self.proof:
                    begin_step(self.proof, ADD, 1)
                    put_literal(self.proof, self.formula.names[variable], False)
                    end_step(self.proof)
                return UNSATISFIABLE
        return SATISFIABLE

    @cython.cfunc
    def is_true(self, variable: Variable) -> cython.bint:
        return self.components[positive(variable)] < self.components[positive(variable) + 1]
