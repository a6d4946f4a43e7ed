"""Times p2asp through its public functions, in this process."""

import gc
import json
import time

from case import Case
from measurements import Answer, Certification, require_agreement

import p2asp

CERTIFY_SECONDS = 60


def answer(case: Case, seconds: float, certify: bool = False) -> Answer:
    instance = case.instance()
    gc.collect()
    began = time.perf_counter()
    result = p2asp.solve(instance, case.machines, seconds, case.rules, certify=certify)
    solving = time.perf_counter() - began
    text = result.to_json()
    began = time.perf_counter()
    verification = p2asp.verify(instance, text)
    checking = time.perf_counter() - began
    if verification.verdict == "rejected":
        raise SystemExit(f"{case.name}: verify rejects the result: {verification.fault}")
    if result.status == "infeasible":
        raise SystemExit(f"{case.name}: p2asp says that there is no schedule, but there is one")
    certified = result.proof == "certificate" and verification.verdict == "verified"
    size = len(json.dumps(dict(result.certificate), separators=(",", ":")))
    found = Answer(
        result.lower_bound, result.lmax, solving, certified, size, checking, result.makespan
    )
    require_agreement(case.name, p2asp=(found.lower, found.best), published=case.known)
    return found


def certification(set_name: str, case: Case, default: Answer) -> Certification:
    """``certify=True`` changes nothing where there is a certificate anyway."""
    insisting = default if default.certified else answer(case, CERTIFY_SECONDS, certify=True)
    require_agreement(
        case.name, default=(default.lower, default.best), certify=(insisting.lower, insisting.best)
    )
    return Certification(set_name, case.name, default, insisting)
