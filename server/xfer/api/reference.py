"""`/docs` and `/redoc`, which show the OpenAPI document and ask nothing of any other host."""

from __future__ import annotations

from fastapi import APIRouter, Response
from fastapi.openapi.docs import get_redoc_html, get_swagger_ui_html

# Without it, ReDoc would fetch its maker's logo.
_POLICY = {"Content-Security-Policy": "default-src 'self' 'unsafe-inline' data: blob:"}

router = APIRouter(include_in_schema=False)


@router.api_route("/docs", methods=["GET", "HEAD"])
async def swagger() -> Response:
    page = get_swagger_ui_html(
        openapi_url="openapi.json",
        title="xfer API",
        swagger_js_url="web/reference/swagger-ui-bundle.js",
        swagger_css_url="web/reference/swagger-ui.css",
        swagger_favicon_url="data:,",
    )
    page.headers.update(_POLICY)
    return page


@router.api_route("/redoc", methods=["GET", "HEAD"])
async def redoc() -> Response:
    page = get_redoc_html(
        openapi_url="openapi.json",
        title="xfer API",
        redoc_js_url="web/reference/redoc.standalone.js",
        redoc_favicon_url="data:,",
        with_google_fonts=False,
    )
    page.headers.update(_POLICY)
    return page
