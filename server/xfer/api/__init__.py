"""The HTTP face of the service."""

from xfer.api.app import create_app

__all__ = ["create_app"]
