"""What a rule is made of. `rules/registry.py` lists the rules."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Union

import numpy as np

from ..cfr.kind import Scope
from .context import Context
from .findings import Finding, NotChecked
from .limits import Caution, Limit, Places
from .pairs import ContourPair

Result = Union[Finding, NotChecked]


@dataclass(frozen=True)
class Rule:
    """One rule, for the kinds of station that its `scope` binds. It gives only the parts that it needs.

    - `findings` judges the proposal. Without it, each of the `limits` that the proposal breaks is a finding.
    - `limits` says what ERP the rule allows at some places. Every search keeps to it.
    - `pairs` names contours that may not overlap. Every search keeps clear of them.
    - `steps` lowers each place's ERP to the nearest that the rule allows.
    - `amend` may change the finding of another rule, as an exception or a waiver does.

    The other searches study their answer in full, but open sites has too many places for that. So `site_limits`
    gives it limits that a full study finds more exactly, and `cautions` says where a study would be `review`.
    """

    scope: Scope
    findings: Callable[[Context], Iterable[Result]] | None = None
    limits: Callable[[Context, Places], Iterable[Limit]] | None = None
    pairs: Callable[[Context], Iterable[ContourPair]] | None = None
    steps: Callable[[Context, Places, np.ndarray], np.ndarray] | None = None
    amend: Callable[[Context, Finding], Finding] | None = None
    site_limits: Callable[[Context, Places], Iterable[Limit]] | None = None
    cautions: Callable[[Context, Places, np.ndarray], Iterable[Caution]] | None = None
