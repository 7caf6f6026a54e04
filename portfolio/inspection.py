"""Describes a formula without solving it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from engines.catalogue import ENGINES
from engines.easy_classes.survey import Survey
from engines.formula import Formula
from portfolio.deadline import Deadline
from portfolio.result import Inspection
from portfolio.sources.loading import load_formula


def inspect_source(source: Any, warn: Callable[[str], None] | None) -> Inspection:
    return inspect_formula(load_formula(source, Deadline(), warn))


def inspect_formula(formula: Formula) -> Inspection:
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
