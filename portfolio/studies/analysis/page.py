"""A report as one HTML page that needs nothing else."""

from __future__ import annotations

import json
from dataclasses import asdict
from importlib.resources import files
from string import Template

from portfolio.errors import MissingExtraError
from portfolio.outputs.kinds import Kind, head_of
from portfolio.studies.analysis.scores import Scores
from portfolio.studies.results import Report

try:
    from plotly.offline import get_plotlyjs
except ImportError:
    raise MissingExtraError("an HTML report", "plot") from None

DECIMALS = 7
MARK = b'img-src data: blob:">\n<title>Portfolio report</title>\n'
PAGE = Kind("a report's page", lambda path: MARK in head_of(path, 1024))


def page_of(report: Report, scores: Scores | None) -> str:
    data = {"report": asdict(report)}
    if scores is not None:
        data["table"] = {
            "names": scores.names,
            "formulas": scores.formulas,
            "statuses": scores.statuses,
            "unit": scores.by.unit,
            "wrong": scores.wrong,
            "par2": scores.par2.round(DECIMALS).tolist(),
            "solved": scores.solved.round(3).tolist(),
            "runs": [part.round(DECIMALS).tolist() for part in scores.runs],
        }
    parts = files("portfolio.studies.analysis")
    return Template((parts / "page.html").read_text("utf-8")).substitute(
        # Escape "<", so that no name in the data can end the script element.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        plotly=get_plotlyjs(),
        script=(parts / "page.js").read_text("utf-8"),
    )
