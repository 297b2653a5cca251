"""What ships with the service: section catalogues and examples."""

from typing import Any

from fastapi import APIRouter, Request
from pydantic import BaseModel

from leansteel.app import examples
from leansteel.app.dependencies import path_to
from leansteel.app.errors import Refusal, documented
from leansteel.solver import describe_catalog, list_catalogs
from leansteel.solver.errors import nearest
from leansteel.solver.sections import CatalogListing, CatalogSummary

router = APIRouter(tags=["library"])


class Catalogs(BaseModel):
    items: list[CatalogSummary]


class Example(BaseModel):
    name: str
    title: str
    description: str
    url: str


class Examples(BaseModel):
    items: list[Example]
    studies: list[Example]


def _unknown(what: str, name: str, known: list[str]) -> Refusal:
    return Refusal(404, "not_found", f"There is no such {what}.{nearest(name, known)}")


def _example(name: str, problem: dict[str, Any], url: str) -> Example:
    return Example(name=name, title=problem.get("name", name), description=problem.get("description", ""), url=url)


def _document(folder: str, name: str) -> dict[str, Any]:
    documents = examples.documents(folder)
    document = documents.get(name.lower().removesuffix(".json"))
    if document is None:
        raise _unknown("example", name, list(documents))
    return document


@router.get("/catalogs")
def get_catalogs() -> Catalogs:
    """The section catalogues."""
    return Catalogs(items=list_catalogs())


@router.get("/catalogs/{name}", responses=documented(404))
def get_catalog(name: str) -> CatalogListing:
    """A catalogue's sections and their properties."""
    listing = describe_catalog(name)
    if listing is None:
        raise _unknown("catalogue", name, [catalog.name for catalog in list_catalogs()])
    return listing


@router.get("/examples")
def get_examples(request: Request) -> Examples:
    """The example problems, and the example studies."""
    problems, studies = examples.documents(""), examples.documents("studies")
    folder = path_to(request, "/examples")
    return Examples(
        items=[_example(name, problem, f"{folder}/{name}") for name, problem in problems.items()],
        studies=[_example(name, study["problem"], f"{folder}/studies/{name}") for name, study in studies.items()],
    )


@router.get("/examples/{name}", responses=documented(404))
def get_example(name: str) -> dict[str, Any]:
    """A body for `POST /jobs`."""
    return _document("", name)


@router.get("/examples/studies/{name}", responses=documented(404))
def get_example_study(name: str) -> dict[str, Any]:
    """A body for `POST /studies`."""
    return _document("studies", name)
