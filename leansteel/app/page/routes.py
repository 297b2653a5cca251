"""Serving the page. It holds no data, so it needs no key."""

from pathlib import Path

from fastapi import APIRouter, Request, Response

from leansteel.app.errors import Refusal
from leansteel.app.reports.report import EQUATIONS_FILE, STYLE_SOURCE

router = APIRouter(include_in_schema=False)

_FOLDER = Path(__file__).parent
# Named here because Windows takes them from its registry, where a browser would then refuse the modules.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".json": "application/json"}
_FILES = {
    path.relative_to(_FOLDER / "static").as_posix(): path
    for path in (_FOLDER / "static").rglob("*")
    if path.suffix in _MEDIA_TYPES
} | {EQUATIONS_FILE.name: EQUATIONS_FILE}
_HEADERS = {
    # A report that the page fetches and opens inherits this policy, and so needs its style allowed here.
    "Content-Security-Policy": (
        f"default-src 'none'; script-src 'self'; style-src 'self' {STYLE_SOURCE}; img-src 'self' data:; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",  # so that an upgrade never leaves old modules beside new ones
}


@router.get("/")
def get_page(request: Request) -> Response:
    text = (_FOLDER / "index.html").read_text(encoding="utf-8")
    if request.app.state.services.settings.api_keys:
        text = text.replace("<body>", "<body data-needs-key>")
    return Response(text, media_type="text/html", headers=_HEADERS)


@router.get("/static/{name:path}")
def get_page_file(name: str) -> Response:
    if name not in _FILES:
        raise Refusal(404, "not_found", "The page has no such file.")
    return Response(_FILES[name].read_bytes(), media_type=_MEDIA_TYPES[_FILES[name].suffix], headers=_HEADERS)
