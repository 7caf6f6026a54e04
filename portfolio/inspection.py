"""Describes a formula without solving it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from engines.catalogue import ENGINES
from engines.easy_classes.survey import Survey
from engines.formula import HUGE_FORMULA, Formula
from portfolio.deadline import Deadline
from portfolio.dimacs.tolerance import Tolerance
from portfolio.result import Inspection, Structure, Symmetry
from portfolio.sources.loading import load_formula


def inspect_source(source: Any, tolerance: Tolerance) -> Inspection:
    formula = load_formula(source, Deadline(), tolerance)
    return replace(inspect_formula(formula), symmetry=_symmetry_of(formula))


def inspect_formula(formula: Formula) -> Inspection:
    """Measures everything but the formula's symmetry, which takes longer to find."""
    survey = Survey(formula, thorough=True)
    shapes, xor_lengths = survey.shapes(), survey.xor_lengths()
    return Inspection(
        variables=formula.variables,
        used_variables=formula.used_variables,
        clauses=formula.clauses,
        literals=formula.size - formula.clauses,
        clause_lengths=survey.clause_lengths(),
        xors=sum(xor_lengths.values()),
        xor_lengths=xor_lengths,
        classes=[name for name, kind in ENGINES.items() if set(kind.shapes) & set(shapes)],
        shapes=shapes,
    )


def _symmetry_of(formula: Formula) -> Symmetry | None:
    from engines.symmetry.survey import survey_symmetry

    if formula.size > HUGE_FORMULA:
        return None
    sighting, shapes = survey_symmetry(formula)
    return Symmetry(
        generators=len(sighting.generators),
        negating=sum(generator.changes_a_sign() for generator in sighting.generators),
        moved_variables=sighting.moved_variables,
        order_bits=sighting.bits,
        complete=sighting.complete,
        structures=[Structure(shape.kind, list(shape.sizes)) for shape in shapes],
    )
