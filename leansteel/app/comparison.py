"""Ranking the variants of a study."""

from datetime import datetime

from pydantic import Field

from leansteel.store.records import UNFINISHED, Failure, Objective, Record, Status, StoredStudy, Summary


class Variant(Record):
    job: str | None = Field(description="The job's id; null only from the command line, without a service")
    status: Status
    weight: float | None = Field(description="In the variant's own units")
    objective: Objective | None
    rank: int | None = Field(None, description="1 for the lowest objective among the variants that have succeeded")
    result: Summary | None
    error: Failure | None
    warnings: list[str]

    @classmethod
    def of(
        cls, job: str | None, status: Status, result: Summary | None, error: Failure | None, warnings: list[str]
    ) -> "Variant":
        weight, objective = (result.weight, result.objective) if result else (None, None)
        return cls(
            job=job, status=status, weight=weight, objective=objective, result=result, error=error, warnings=warnings
        )


class Comparison(Record):
    name: str
    status: Status = Field(description="`succeeded` once every variant has finished, and at least one has succeeded")
    best: str | None = Field(description="Null unless the study has succeeded and its variants can be ranked")
    variants: dict[str, Variant]
    warnings: list[str] = Field(description="About the comparison itself")


class Study(Comparison):
    id: str
    created_at: datetime

    @classmethod
    def of(cls, stored: StoredStudy) -> "Study":
        variants = {
            str(job.variant): Variant.of(job.id, job.status, job.result, job.error, job.warnings) for job in stored.jobs
        }
        compared = compare(stored.name, variants, stored.cancelled)
        return cls.model_validate({"id": stored.id, "created_at": stored.created_at, **dict(compared)})


def compare(name: str, variants: dict[str, Variant], cancelled: bool = False) -> Comparison:
    order, warnings = _ranking({key: variant.result for key, variant in variants.items() if variant.result})
    status = "cancelled" if cancelled else _status({variant.status for variant in variants.values()})
    ranks = {key: rank for rank, key in enumerate(order, 1)}
    return Comparison(
        name=name,
        status=status,
        best=order[0] if order and status == "succeeded" else None,
        variants={key: variant.model_copy(update={"rank": ranks.get(key)}) for key, variant in variants.items()},
        warnings=warnings,
    )


def _status(statuses: set[Status]) -> Status:
    if statuses.intersection(UNFINISHED):
        return "running" if statuses - {"queued", "failed"} else "queued"  # a mechanism has failed from the start
    return "succeeded" if "succeeded" in statuses else "failed" if "failed" in statuses else "cancelled"


def _ranking(results: dict[str, Summary]) -> tuple[list[str], list[str]]:
    """The names, best first, and what a reader should know about that order. Ties keep the caller's order."""
    objectives = sorted({result.objective.name for result in results.values()})
    if len(objectives) > 1:
        return [], [f"The variants are not ranked, because their objectives differ: {', '.join(objectives)}."]
    warnings = []
    units = sorted({result.mass_unit for result in results.values()})
    if len(units) > 1:
        if objectives != ["weight"]:
            # A bare rate is per unit of mass, so the same number means another price in each.
            return [], [f"The variants are not ranked by {objectives[0]}, because their units of mass differ."]
        warnings.append(f"The weights are in different units ({', '.join(units)}), and were converted to rank them.")
    if len({result.solution for result in results.values()}) > 1:
        warnings.append("Some variants have only a continuous solution, which is not held to real sections.")
    if short := [f"'{key}'" for key, result in results.items() if result.cut_short]:
        warnings.append(f"The time limit cut short {', '.join(short)}; more time could change the order.")

    def measure(key: str) -> float:
        return results[key].kilograms if objectives == ["weight"] else results[key].objective.value

    return sorted(results, key=lambda key: float(f"{measure(key):.12g}")), warnings  # round-off breaks no tie
