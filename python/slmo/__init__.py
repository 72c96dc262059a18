"""Unification modulo SLmO, which is unification in the description logic EL.

>>> theory = Theory("vars X\\nr(X) = r(A & B)")
>>> [str(unifier) for unifier in theory.unifiers()]
['X := A & B']
"""

from ._native import VERSION as __version__
from ._native import Error, Term
from ._ontology import Finding, Match, Matches, Ontology, Pair, Scan, Summary
from ._options import Notice
from ._terms import Goal, Proof, Unifier, constants, operators, prove, reduce, variables
from ._theory import Answer, Certification, Instantiation, StatedAxiom, Theory, Unifiers, Validity, Verification, lcs
from ._workbench import ExperimentReport, count_terms, run, terms

__all__ = [
    "Answer",
    "Certification",
    "Error",
    "ExperimentReport",
    "Finding",
    "Goal",
    "Instantiation",
    "Match",
    "Matches",
    "Notice",
    "Ontology",
    "Pair",
    "Proof",
    "Scan",
    "StatedAxiom",
    "Summary",
    "Term",
    "Theory",
    "Unifier",
    "Unifiers",
    "Validity",
    "Verification",
    "__version__",
    "constants",
    "count_terms",
    "lcs",
    "operators",
    "prove",
    "reduce",
    "run",
    "terms",
    "variables",
]
